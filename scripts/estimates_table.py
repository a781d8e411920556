"""An analysis's tables and figures."""

from netform.base.storage import Files
from netform.content.exhibit import data_notes
from netform.jobs.step import Step
from netform.models.exhibits.analysis import analysis_exhibits, analysis_numbers
from netform.models.exhibits.stored import Results
from netform.rendering.files import exhibit_files


def run(step: Step) -> Files:
    name, estimates = step.wildcards["analysis"], step.folder("estimates")
    extract = step.folder("illustration") if step.inputs["illustration"] else None
    results = Results(estimates, extract, bool(step.inputs["bin_widths"]), data_notes(step.arguments["simulated"]))
    numbers = analysis_numbers(name, results.coefficients(), results.summary())
    return exhibit_files(analysis_exhibits(step.settings("analysis"), results), name, step.output_names, numbers)
