"""An analysis's tables and figures."""

from netform.pipeline.step import Step
from netform.reporting.estimates import analysis_exhibits
from netform.reporting.exhibits import exhibit_files
from netform.reporting.inputs import Results, data_notes

with Step(snakemake.params.recipe) as step:
    extract = step.input("extract") if step.needs("extract") else None
    results = Results(step.input("estimates"), extract, step.arguments["uses"], data_notes(step.arguments["simulated"]))
    step.publish(exhibit_files(analysis_exhibits(step.settings("analysis"), results), step.arguments["name"]))
