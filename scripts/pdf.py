"""Compile every table and figure."""

from netform.pipeline.state import RESULTS
from netform.pipeline.step import Step
from netform.reporting.report import gather, to_pdf
from netform.storage import Folder

with Step(snakemake.params.recipe) as step:
    results = Folder(RESULTS)
    step.save({step.output.name: to_pdf(gather(step.arguments["chapters"], results), results)})
