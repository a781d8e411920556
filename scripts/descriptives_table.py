"""A dataset's tables and figures."""

from netform.pipeline.step import Step
from netform.reporting.dataset import dataset_exhibits
from netform.reporting.exhibits import exhibit_files
from netform.reporting.numbers import dataset_numbers
from netform.storage import Files


def run(step: Step) -> Files:
    name, results = step.wildcards["dataset"], step.folder("descriptives")
    numbers = dataset_numbers(name, results["summary.parquet"])
    return exhibit_files(dataset_exhibits(results, **step.arguments), name, step.output_names, numbers)
