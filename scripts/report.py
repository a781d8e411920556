"""The web page, the macros for numbers in the text, and the manifest."""

from netform.pipeline.manifest import manifest
from netform.pipeline.state import RESULTS
from netform.pipeline.step import Step
from netform.reporting.numbers import number_macros
from netform.reporting.report import gather, to_html
from netform.storage import Folder

with Step(snakemake.params.recipe) as step:
    given, results, suffix = step.arguments, Folder(RESULTS), step.arguments["suffix"]
    page = to_html(gather(given["chapters"], results), results, given)
    macros = number_macros({name: step.input(name) for name in given["quoted"]})
    how = manifest(given["jobs"], given["seed"])
    step.publish({f"report{suffix}.html": page, f"tables/numbers{suffix}.tex": macros, f"manifest{suffix}.json": how})
