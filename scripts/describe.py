"""A panel to its descriptives."""

from netform.descriptives.describe import describe
from netform.panel import load_panel
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    step.save(describe(load_panel(step.input("panel").path), step.settings("describe"), snakemake.threads))
