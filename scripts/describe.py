"""A panel to its descriptives."""

from netform.base.storage import Files
from netform.descriptives.describe import describe
from netform.descriptives.settings import Describe
from netform.jobs.step import Step
from netform.reading.stored_panel import load_panel


def run(step: Step) -> Files:
    panel = load_panel(step.folder("panel").path)
    return describe(panel, step.settings(Describe), step.threads)
