"""The web page, the manifest, and the macros for numbers in the text."""

from netform.base.storage import Files, Folder
from netform.content.outline import Outline
from netform.jobs.manifest import manifest_of
from netform.jobs.step import Step
from netform.rendering.chapters import gather, numbers_to_quote
from netform.rendering.macros import number_macros
from netform.rendering.page import to_page
from netform.rendering.report import Report
from netform.study.history import history_file, note_changes
from netform.study.layout import RESULTS
from netform.study.records import record_path, records_behind


def run(step: Step) -> Files:
    outline = step.arguments(Outline)
    results = Folder(RESULTS)
    chapters = gather(outline.chapters, results)
    records = records_behind(step.inputs["exhibits"])
    changes = note_changes(chapters, records, outline.suffix)
    step.also_read.extend(record_path(record.recipe.output).as_posix() for record in records)
    step.also_read.append(history_file(outline.suffix).as_posix())
    return {
        f"report{outline.suffix}.html": to_page(Report(outline, chapters, changes), results.read),
        f"manifest{outline.suffix}.json": manifest_of(records, outline.seed),
        f"numbers{outline.suffix}.tex": number_macros(numbers_to_quote(chapters)),
    }
