"""The report as a PDF."""

from netform.base.storage import Files, Folder
from netform.content.outline import Outline
from netform.jobs.step import Step
from netform.rendering.chapters import gather
from netform.rendering.pdf import to_pdf
from netform.rendering.report import Report
from netform.study.history import history_file, note_changes
from netform.study.layout import RESULTS
from netform.study.records import records_behind


def run(step: Step) -> Files:
    outline = step.arguments(Outline)
    results = Folder(RESULTS)
    chapters = gather(outline.chapters, results)
    changes = note_changes(chapters, records_behind(step.inputs["exhibits"]), outline.suffix)
    step.also_read.append(history_file(outline.suffix).as_posix())
    return {step.output_names[0]: to_pdf(Report(outline, chapters, changes), results)}
