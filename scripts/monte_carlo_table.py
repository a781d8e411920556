"""An experiment's tables."""

from netform.pipeline.step import Step
from netform.reporting.exhibits import exhibit_files
from netform.reporting.monte_carlo import experiment_exhibits
from netform.reporting.numbers import experiment_numbers
from netform.storage import Files


def run(step: Step) -> Files:
    name, results = step.wildcards["experiment"], step.folder("experiment")
    numbers = experiment_numbers(name, results["summary.parquet"])
    return exhibit_files(experiment_exhibits(step.settings("design"), results), name, step.output_names, numbers)
