"""A panel to the dyads or tetrads that identify a model."""

from netform.pipeline.context import context_of
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    analysis = step.settings("analysis")
    step.save(analysis.code().extract(analysis, context_of(step, snakemake.threads)))
