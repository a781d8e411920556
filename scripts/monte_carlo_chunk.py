"""Run a range of replications of one case."""

from netform.base.storage import Files
from netform.jobs.context import context_of
from netform.jobs.step import Step
from netform.models import dispatch
from netform.models.settings import Analysis, Design
from netform.montecarlo.chunks import run_chunk
from netform.study.arguments.monte_carlo import ChunkArguments


def run(step: Step) -> Files:
    chunk = step.arguments(ChunkArguments)
    if step.has_input("estimates"):  # the experiment is calibrated to a fit
        coefficients = step.folder("estimates").frame("coefficients.parquet")
        context = context_of(step, chunk.seed, chunk.experiment)
        replicate = dispatch.replicator_of_fit(step.settings(Analysis), context, coefficients)
    else:
        replicate = dispatch.replicator_of_design(step.settings(Design))
    return dict(run_chunk(replicate, chunk.seed, chunk.experiment, chunk.case, chunk.start, chunk.stop))
