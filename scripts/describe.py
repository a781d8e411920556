"""A panel to its descriptives."""

from netform.descriptives.describe import describe
from netform.panel import load_panel
from netform.pipeline.step import Step
from netform.storage import Files


def run(step: Step) -> Files:
    return describe(load_panel(step.folder("panel").path), step.settings("describe"), step.threads)
