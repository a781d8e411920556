"""Raw files to a Parquet panel and its intake report."""

import sys

from netform.pipeline.step import Step
from netform.reading.dataset import read_dataset

with Step(snakemake.params.recipe) as step:
    panel, intake = read_dataset(step.settings("dataset"))
    for warning in intake["warnings"]:
        print(f"netform: warning: {warning}", file=sys.stderr)
    step.save(panel.files() | {"intake.json": intake})
