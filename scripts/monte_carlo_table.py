"""An experiment's tables."""

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.models.settings import Design
from netform.montecarlo.exhibits import experiment_exhibits
from netform.rendering.files import exhibit_files
from netform.study.arguments.tables import ExperimentArguments


def run(step: Step) -> Files:
    name = step.arguments(ExperimentArguments).name
    results = step.folder("experiment")
    exhibits = experiment_exhibits(name, step.settings(Design), results)
    return exhibit_files(exhibits, name, step.output_names)
