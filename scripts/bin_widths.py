"""Fit one analysis at several bin widths."""

from netform.models.dynamic.bin_widths import compare_widths
from netform.pipeline.step import Step
from netform.storage import Files


def run(step: Step) -> Files:
    return compare_widths(step.settings("analysis"), step.settings("dataset"))
