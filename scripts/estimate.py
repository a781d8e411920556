"""Fit one analysis."""

from netform.pipeline.context import context_of
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    analysis = step.settings("analysis")
    fit = analysis.code().estimate(analysis, context_of(step, snakemake.threads))
    step.save(fit.files(analysis.model))
