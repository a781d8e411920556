"""Compile every table and figure."""

from netform.base.storage import Files, Folder
from netform.content.outline import ChapterOutline
from netform.jobs.step import Step
from netform.rendering.chapters import gather
from netform.rendering.pdf import to_pdf
from netform.study.layout import RESULTS


def run(step: Step) -> Files:
    results = Folder(RESULTS)
    chapters = gather(step.arguments(list[ChapterOutline]), results)
    return {step.output_names[0]: to_pdf(chapters, results)}
