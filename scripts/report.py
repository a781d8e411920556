"""The web page, the manifest, and the macros for numbers in the text."""

from netform.pipeline.layout import RESULTS
from netform.pipeline.manifest import manifest
from netform.pipeline.records import record_path, records_behind
from netform.pipeline.step import Step
from netform.reporting.numbers import number_macros
from netform.reporting.report import gather, to_html
from netform.storage import Files, Folder


def run(step: Step) -> Files:
    about, results = step.arguments, Folder(RESULTS)
    chapters, records = gather(about["chapters"], results), records_behind(step.inputs["exhibits"])
    step.also_read.extend(record_path(record.recipe["output"]).as_posix() for record in records)
    return {
        f"report{about['suffix']}.html": to_html(chapters, results, about),
        f"manifest{about['suffix']}.json": manifest(records, about["seed"]),
        f"numbers{about['suffix']}.tex": number_macros(number for each in chapters for number in each["numbers"]),
    }
