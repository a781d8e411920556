"""A panel to statistics for each group and wave."""

from netform.descriptives.summary import summary_table
from netform.panel import load_panel
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    step.save({"summary.parquet": summary_table(load_panel(step.input("panel").path))})
