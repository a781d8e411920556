"""Several analyses side by side."""

from netform.base.storage import Files
from netform.content.exhibit import data_notes
from netform.content.settings import Comparison
from netform.jobs.step import Step
from netform.models.exhibits.estimates import Column, comparison_exhibit
from netform.models.exhibits.stored import Coefficient, stored_hypotheses
from netform.models.fitting.summary import FitSummary
from netform.rendering.files import exhibit_files
from netform.study.arguments.tables import ComparisonArguments


def run(step: Step) -> Files:
    arguments = step.arguments(ComparisonArguments)
    columns = []
    for analysis, estimates in zip(arguments.columns, step.folders("estimates"), strict=True):
        coefficients = estimates.rows("coefficients.parquet", Coefficient)
        fit = estimates.json("fit.json", FitSummary)
        hypotheses = stored_hypotheses(estimates) if analysis.has_hypotheses else []
        columns.append(Column(analysis.title, coefficients, fit, data_notes(analysis.simulated), hypotheses))
    exhibit = comparison_exhibit(columns, step.settings(Comparison))
    return exhibit_files([exhibit], arguments.name, step.output_names)
