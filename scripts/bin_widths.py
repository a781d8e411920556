"""Fit one analysis at several bin widths."""

from netform.models.dynamic.bin_widths import compare_widths
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    step.save(compare_widths(step.settings("analysis"), step.settings("dataset")))
