"""The web page, the manifest, and the macros for numbers in the text."""

from netform.base.storage import Files, Folder
from netform.content.outline import Outline
from netform.jobs.manifest import manifest_of
from netform.jobs.step import Step
from netform.rendering.chapters import gather
from netform.rendering.macros import number_macros
from netform.rendering.page import to_html
from netform.study.layout import RESULTS
from netform.study.records import record_path, records_behind


def run(step: Step) -> Files:
    outline = step.arguments(Outline)
    results = Folder(RESULTS)
    chapters = gather(outline.chapters, results)
    numbers = [number for chapter in chapters for number in chapter.numbers]
    records = records_behind(step.inputs["exhibits"])
    step.also_read.extend(record_path(record.recipe.output).as_posix() for record in records)
    return {
        f"report{outline.suffix}.html": to_html(chapters, results, outline),
        f"manifest{outline.suffix}.json": manifest_of(records, outline.seed),
        f"numbers{outline.suffix}.tex": number_macros(numbers),
    }
