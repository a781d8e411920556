"""Run a range of replications of one case."""

import importlib
from functools import partial

from netform.montecarlo.chunks import run_chunk
from netform.pipeline.context import context_of
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    design = step.settings("design")
    if step.needs("estimates"):
        analysis, coefficients = step.settings("analysis"), step.input("estimates")["coefficients.parquet"]
        replicate = importlib.import_module(analysis.calibration).replicator(
            analysis, context_of(step, 1), coefficients
        )
    else:
        replicate = partial(design.code().replicate, design)
    step.save({**run_chunk(replicate, **step.arguments)})
