"""Several analyses side by side."""

from netform.pipeline.step import Step
from netform.reporting.estimates import Column, estimates_table
from netform.reporting.exhibits import Exhibit, exhibit_files
from netform.reporting.inputs import data_notes

with Step(snakemake.params.recipe) as step:
    layout, columns = step.settings("layout"), []
    for column in step.arguments["columns"]:
        results, notes = step.input(column["name"]), data_notes(column["simulated"])
        columns.append(Column(column["title"], results["coefficients.parquet"], results["fit.json"], notes))
    table = Exhibit("comparison", layout.label or "Estimates side by side", estimates_table(columns, layout))
    step.publish(exhibit_files([table], step.arguments["name"]))
