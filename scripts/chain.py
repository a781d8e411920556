"""Run one Markov chain."""

from netform.pipeline.context import context_of
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    analysis = step.settings("analysis")
    step.save(
        {"chain.json": {"chain": step.arguments["chain"]}}
        | analysis.code().run_chain(analysis, context_of(step, threads=1))
    )
