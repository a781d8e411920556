"""Compile every table and figure."""

from netform.base.storage import Files, Folder
from netform.jobs.step import Step
from netform.rendering.report import gather, to_pdf
from netform.study.layout import RESULTS


def run(step: Step) -> Files:
    results = Folder(RESULTS)
    return {step.output_names[0]: to_pdf(gather(step.arguments["chapters"], results), results)}
