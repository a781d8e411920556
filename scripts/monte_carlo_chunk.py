"""Run a range of replications of one case."""

import importlib
from functools import partial

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step
from netform.montecarlo.chunks import run_chunk


def run(step: Step) -> Files:
    design = step.settings("design")
    if step.inputs["estimates"]:
        analysis, coefficients = step.settings("analysis"), step.folder("estimates")["coefficients.parquet"]
        context = context_of(step, step.wildcards["experiment"])
        replicate = importlib.import_module(analysis.calibration).replicator(analysis, context, coefficients)
    else:
        replicate = partial(design.code().replicate, design)
    return {**run_chunk(replicate, **step.arguments)}
