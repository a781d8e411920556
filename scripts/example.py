"""Write an example's raw files."""

import importlib

from netform.base.storage import Files
from netform.base.streams import stream
from netform.examples.catalog import EXAMPLES
from netform.jobs.step import Step
from netform.study.arguments.raw_files import ExampleArguments


def run(step: Step) -> Files:
    arguments = step.arguments(ExampleArguments)
    example = importlib.import_module(EXAMPLES[arguments.name].module)
    tables = example.tables(stream(arguments.seed, "example", arguments.name))
    files: Files = {"README.txt": example.README}
    for name, table in tables.items():
        files[name] = table.to_csv(index=False, lineterminator="\n")
    return files
