"""A dataset's tables and figures."""

from netform.base.storage import Files
from netform.descriptives.exhibits.dataset import dataset_exhibits
from netform.descriptives.exhibits.numbers import dataset_numbers
from netform.jobs.step import Step
from netform.rendering.files import exhibit_files


def run(step: Step) -> Files:
    name, results = step.wildcards["dataset"], step.folder("descriptives")
    numbers = dataset_numbers(name, results.frame("summary.parquet"))
    return exhibit_files(dataset_exhibits(results, **step.arguments), name, step.output_names, numbers)
