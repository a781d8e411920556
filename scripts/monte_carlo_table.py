"""An experiment's tables."""

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.montecarlo.exhibits import experiment_exhibits
from netform.rendering.files import exhibit_files
from netform.rendering.macros import experiment_numbers


def run(step: Step) -> Files:
    name, results = step.wildcards["experiment"], step.folder("experiment")
    numbers = experiment_numbers(name, results["summary.parquet"])
    return exhibit_files(experiment_exhibits(step.settings("design"), results), name, step.output_names, numbers)
