"""Run one Markov chain."""

from netform.pipeline.context import context_of
from netform.pipeline.step import Step
from netform.storage import Files


def run(step: Step) -> Files:
    analysis, number = step.settings("analysis"), int(step.wildcards["chain"])
    draws = analysis.code().run_chain(analysis, context_of(step, step.wildcards["analysis"], number))
    return {"chain.json": {"chain": number}, **draws}
