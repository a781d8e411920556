"""Fit one analysis at several bin widths."""

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.models.dynamic.bin_widths import compare_widths
from netform.models.dynamic.settings import Binned
from netform.reading.settings import Dataset


def run(step: Step) -> Files:
    return compare_widths(step.settings(Binned), step.settings(Dataset))
