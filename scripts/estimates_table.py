"""Typeset an analysis's estimates."""

from netform.pipeline.step import Step
from netform.reporting.estimates import Column, estimates_table
from netform.reporting.latex import to_latex

with Step(snakemake.params.recipe) as step:
    analysis, results = step.settings("analysis"), step.input("estimates")
    column = Column(
        analysis.label or analysis.title,
        results["coefficients.parquet"],
        results["fit.json"],
        step.arguments["simulated"],
    )
    step.save({step.output.name: to_latex(estimates_table([column], analysis))})
