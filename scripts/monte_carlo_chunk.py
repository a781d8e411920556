"""Run a range of replications of one case."""

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step
from netform.models import dispatch
from netform.montecarlo.chunks import run_chunk


def run(step: Step) -> Files:
    design = step.settings("design")
    if step.inputs["estimates"]:
        analysis, coefficients = step.settings("analysis"), step.folder("estimates").frame("coefficients.parquet")
        context = context_of(step, step.wildcards["experiment"])
        replicate = dispatch.replicator_of_fit(analysis, context, coefficients)
    else:
        replicate = dispatch.replicator_of_design(design)
    return {**run_chunk(replicate, **step.arguments)}
