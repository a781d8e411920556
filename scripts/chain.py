"""Run one Markov chain."""

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step
from netform.models import dispatch


def run(step: Step) -> Files:
    analysis, number = step.settings("analysis"), int(step.wildcards["chain"])
    draws = dispatch.run_chain(analysis, context_of(step, step.wildcards["analysis"], number))
    return {"chain.json": {"chain": number}, "draws.parquet": draws}
