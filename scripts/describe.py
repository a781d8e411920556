"""A panel to its descriptives."""

from netform.base.storage import Files
from netform.descriptives.describe import describe
from netform.jobs.step import Step
from netform.reading.stored_panel import load_panel


def run(step: Step) -> Files:
    return describe(load_panel(step.folder("panel").path), step.settings("describe"), step.threads)
