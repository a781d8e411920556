"""Write an example's raw files."""

import importlib

from netform.examples.catalog import EXAMPLES
from netform.pipeline.step import Step
from netform.storage import Files
from netform.streams import stream


def run(step: Step) -> Files:
    name = step.wildcards["example"]
    example = importlib.import_module(EXAMPLES[name].module)
    tables = example.tables(stream(step.arguments["seed"], "example", name))
    files = {file: table.to_csv(index=False, lineterminator="\n") for file, table in tables.items()}
    return {"README.txt": example.README, **files}
