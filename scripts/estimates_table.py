"""An analysis's tables and figures."""

from pathlib import Path

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.models.exhibits.estimates import analysis_exhibits
from netform.models.exhibits.stored import Results, data_notes
from netform.rendering.files import exhibit_files
from netform.rendering.macros import analysis_numbers


def run(step: Step) -> Files:
    name, estimates = step.wildcards["analysis"], step.folder("estimates")
    extract = step.folder("illustration") if step.inputs["illustration"] else None
    uses = [Path(path).name for path in step.inputs["estimates"] + step.inputs["bin_widths"]]
    results = Results(estimates, extract, uses, data_notes(step.arguments["simulated"]))
    numbers = analysis_numbers(name, estimates.rows("coefficients.parquet"), estimates["fit.json"]["sample"])
    return exhibit_files(analysis_exhibits(step.settings("analysis"), results), name, step.output_names, numbers)
