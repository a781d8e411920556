"""Fit one analysis for each value of its `by` column."""

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step
from netform.models.by_value import fits_by_value
from netform.models.settings import Selective
from netform.study.arguments.estimates import EstimateArguments


def run(step: Step) -> Files:
    arguments = step.arguments(EstimateArguments)
    context = context_of(step, arguments.seed, arguments.analysis)
    return fits_by_value(step.settings(Selective), context, arguments.seed, arguments.analysis).files()
