"""Fit one analysis, and keep the dyads or tetrads that identify it."""

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step
from netform.models import dispatch


def run(step: Step) -> Files:
    analysis, context = step.settings("analysis"), context_of(step, step.wildcards["analysis"])
    return dispatch.estimate(analysis, context).files(analysis.model)
