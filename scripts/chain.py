"""Run one Markov chain."""

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step
from netform.models import dispatch
from netform.models.settings import Analysis
from netform.study.arguments.estimates import ChainArguments


def run(step: Step) -> Files:
    analysis = step.settings(Analysis)
    arguments = step.arguments(ChainArguments)
    context = context_of(step, arguments.seed, arguments.analysis, arguments.chain)
    draws = dispatch.run_chain(analysis, context)
    return {"chain.json": {"chain": arguments.chain}, "draws.parquet": draws}
