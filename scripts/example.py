"""Write an example's raw files."""

import importlib

from netform.examples.catalog import EXAMPLES
from netform.pipeline.step import Step
from netform.streams import stream

with Step(snakemake.params.recipe) as step:
    name = step.arguments["name"]
    example = importlib.import_module(EXAMPLES[name].module)
    tables = example.tables(stream(step.arguments["seed"], "example", name))
    files = {file: table.to_csv(index=False, lineterminator="\n") for file, table in tables.items()}
    step.save({"README.txt": example.README, **files})
