"""From an analysis's or a design's settings to the functions that they name.

Settings hold only a module's name, so that planning a run loads no numerical library. These are the signatures that
such a module has to provide.
"""

from functools import partial
from importlib import import_module

import pandas as pd

from netform.models.fitting.results import Context, Fit, Replicate
from netform.models.settings import Analysis, Design


def estimate(analysis: Analysis, context: Context) -> Fit:
    return import_module(analysis.module).estimate(analysis, context)


def run_chain(analysis: Analysis, context: Context) -> pd.DataFrame:
    """One chain's draws. Each chain is a job, and its context has a random stream of its own."""
    return import_module(analysis.module).run_chain(analysis, context)


def replicator_of_design(design: Design) -> Replicate:
    """The design's `replicate(design, rng)`, which is given one case at a time."""
    return partial(import_module(design.module).replicate, design)


def replicator_of_fit(analysis: Analysis, context: Context, coefficients: pd.DataFrame) -> Replicate:
    """Simulates data like the analysis's own, at its estimates, and fits them."""
    assert analysis.calibration
    return import_module(analysis.calibration).replicator(analysis, context, coefficients)
