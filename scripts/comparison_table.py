"""Several analyses side by side."""

from netform.base.storage import Files
from netform.content.exhibit import data_notes
from netform.content.settings import ColumnLayout, Comparison
from netform.jobs.step import Step
from netform.models.exhibits.column import Column
from netform.models.exhibits.comparison import comparison_exhibits
from netform.models.exhibits.stored import Coefficient, stored_hypotheses
from netform.models.fitting.summary import FitSummary
from netform.rendering.files import exhibit_files
from netform.study.arguments.tables import ComparisonArguments


def run(step: Step) -> Files:
    arguments = step.arguments(ComparisonArguments)
    columns = {}
    for analysis, estimates in zip(arguments.columns, step.folders("estimates"), strict=True):
        own = ColumnLayout.model_validate_json(analysis.layout)
        columns[analysis.name] = Column(
            own.label,
            estimates.rows("coefficients.parquet", Coefficient),
            estimates.json("fit.json", FitSummary),
            data_notes(analysis.simulated),
            stored_hypotheses(estimates) if analysis.has_hypotheses else [],
            dataset=analysis.dataset,
            rows=own.rows,
        )
    exhibits = comparison_exhibits(columns, step.settings(Comparison))
    return exhibit_files(exhibits, arguments.name, step.output_names)
