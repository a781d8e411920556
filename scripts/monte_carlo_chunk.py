"""Run a range of replications of one case."""

from netform.montecarlo.chunks import run_chunk
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    step.save({**run_chunk(step.settings("design"), **step.arguments)})
