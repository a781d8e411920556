"""A dataset's tables and figures."""

from netform.base.storage import Files
from netform.descriptives.exhibits.dataset import dataset_exhibits
from netform.jobs.step import Step
from netform.rendering.files import exhibit_files
from netform.study.arguments.tables import DescriptivesArguments


def run(step: Step) -> Files:
    arguments = step.arguments(DescriptivesArguments)
    results = step.folder("descriptives")
    exhibits = dataset_exhibits(arguments.name, results, arguments.title, arguments.simulated, arguments.targets)
    return exhibit_files(exhibits, arguments.name, step.output_names)
