"""Fit one analysis, and keep the dyads or tetrads that identify it."""

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step


def run(step: Step) -> Files:
    analysis, context = step.settings("analysis"), context_of(step, step.wildcards["analysis"])
    context.extract = extract = analysis.code().extract(analysis, context) if analysis.extract_file else {}
    return extract | analysis.code().estimate(analysis, context).files(analysis.model)
