"""An experiment's tables."""

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.montecarlo.exhibits import experiment_exhibits, experiment_numbers
from netform.rendering.files import exhibit_files


def run(step: Step) -> Files:
    name, results = step.wildcards["experiment"], step.folder("experiment")
    numbers = experiment_numbers(name, results.frame("summary.parquet"))
    return exhibit_files(experiment_exhibits(step.settings("design"), results), name, step.output_names, numbers)
