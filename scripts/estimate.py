"""Fit one analysis, keep the dyads or tetrads that identify it, and check its fit."""

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step
from netform.models import dispatch
from netform.models.settings import Analysis
from netform.study.arguments.estimates import EstimateArguments


def run(step: Step) -> Files:
    analysis = step.settings(Analysis)
    arguments = step.arguments(EstimateArguments)
    context = context_of(step, arguments.seed, arguments.analysis)
    fit = dispatch.estimate(analysis, context)
    return fit.files(analysis.model) | dispatch.check_of_fit(analysis, context, fit)
