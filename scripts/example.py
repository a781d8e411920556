"""Write an example's raw files."""

import importlib

from netform.base.storage import Files
from netform.base.streams import stream
from netform.examples.catalog import EXAMPLES
from netform.jobs.step import Step


def run(step: Step) -> Files:
    name = step.wildcards["example"]
    example = importlib.import_module(EXAMPLES[name].module)
    tables = example.tables(stream(step.arguments["seed"], "example", name))
    files = {file: table.to_csv(index=False, lineterminator="\n") for file, table in tables.items()}
    return {"README.txt": example.README, **files}
