"""Several analyses side by side."""

from netform.base.storage import Files
from netform.content.exhibit import data_notes
from netform.jobs.step import Step
from netform.models.exhibits.estimates import Column, comparison_exhibit
from netform.models.exhibits.stored import Coefficient, FitSummary
from netform.rendering.files import exhibit_files


def run(step: Step) -> Files:
    columns = [
        Column(
            column["title"],
            results.rows("coefficients.parquet", Coefficient),
            results.json("fit.json", FitSummary),
            data_notes(column["simulated"]),
        )
        for column, results in zip(step.arguments["columns"], step.folders("estimates"), strict=True)
    ]
    return exhibit_files(
        [comparison_exhibit(columns, step.settings("layout"))], step.wildcards["table"], step.output_names
    )
