"""Typeset a dataset's descriptives."""

from netform.pipeline.step import Step
from netform.reporting.descriptives import descriptives_table
from netform.reporting.latex import to_latex

with Step(snakemake.params.recipe) as step:
    table = descriptives_table(step.input("descriptives")["summary.parquet"], **step.arguments)
    step.save({step.output.name: to_latex(table)})
