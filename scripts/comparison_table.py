"""Several analyses side by side."""

from netform.pipeline.step import Step
from netform.reporting.estimates import Column, comparison_exhibit
from netform.reporting.exhibits import exhibit_files
from netform.reporting.inputs import data_notes
from netform.storage import Files


def run(step: Step) -> Files:
    columns = [
        Column(
            column["title"], results.rows("coefficients.parquet"), results["fit.json"], data_notes(column["simulated"])
        )
        for column, results in zip(step.arguments["columns"], step.folders("estimates"), strict=True)
    ]
    return exhibit_files(
        [comparison_exhibit(columns, step.settings("layout"))], step.wildcards["table"], step.output_names
    )
