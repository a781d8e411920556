"""A dataset's tables and figures."""

from netform.base.storage import Files
from netform.descriptives.exhibits.dataset import dataset_exhibits
from netform.jobs.step import Step
from netform.rendering.files import exhibit_files
from netform.rendering.macros import dataset_numbers


def run(step: Step) -> Files:
    name, results = step.wildcards["dataset"], step.folder("descriptives")
    numbers = dataset_numbers(name, results["summary.parquet"])
    return exhibit_files(dataset_exhibits(results, **step.arguments), name, step.output_names, numbers)
