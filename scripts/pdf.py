"""Compile every table and figure."""

from netform.pipeline.layout import RESULTS
from netform.pipeline.step import Step
from netform.reporting.report import gather, to_pdf
from netform.storage import Files, Folder


def run(step: Step) -> Files:
    results = Folder(RESULTS)
    return {step.output_names[0]: to_pdf(gather(step.arguments["chapters"], results), results)}
