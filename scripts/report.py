"""The web page, the manifest, and the macros for numbers in the text."""

from netform.base.plain import as_dataclass
from netform.base.storage import Files, Folder
from netform.content.outline import Outline
from netform.jobs.manifest import manifest
from netform.jobs.step import Step
from netform.rendering.chapters import gather
from netform.rendering.macros import number_macros
from netform.rendering.page import to_html
from netform.study.layout import RESULTS
from netform.study.records import record_path, records_behind


def run(step: Step) -> Files:
    about, results = as_dataclass(step.arguments, Outline), Folder(RESULTS)
    chapters, records = gather(about.chapters, results), records_behind(step.inputs["exhibits"])
    step.also_read.extend(record_path(record.recipe["output"]).as_posix() for record in records)
    return {
        f"report{about.suffix}.html": to_html(chapters, results, about),
        f"manifest{about.suffix}.json": manifest(records, about.seed),
        f"numbers{about.suffix}.tex": number_macros(number for each in chapters for number in each.numbers),
    }
