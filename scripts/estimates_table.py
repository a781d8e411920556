"""An analysis's tables and figures."""

from netform.base.storage import Files
from netform.content.exhibit import data_notes
from netform.jobs.step import Step
from netform.models.exhibits.analysis import analysis_exhibits
from netform.models.exhibits.stored import Results
from netform.models.settings import Analysis
from netform.rendering.files import exhibit_files
from netform.study.arguments.tables import EstimatesArguments


def run(step: Step) -> Files:
    arguments = step.arguments(EstimatesArguments)
    results = Results(
        name=arguments.name,
        estimates=step.folder("estimates"),
        extract=step.folder("illustration") if step.has_input("illustration") else None,
        has_bin_widths=arguments.rebinned,
        notes=data_notes(arguments.simulated),
    )
    exhibits = analysis_exhibits(step.settings(Analysis), results)
    return exhibit_files(exhibits, arguments.name, step.output_names)
