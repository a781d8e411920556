"""From an analysis's or a design's settings to the functions that they name.

Settings hold only a module's name, so that planning a run loads no numerical library. These are the signatures that
such a module has to provide.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np
import pandas as pd

from netform.base.storage import Files
from netform.models.fitting.results import Context, Fit, Replicate
from netform.models.fitting.summary import Specification
from netform.models.settings import Analysis, Clusterable, Design, Selective
from netform.models.terms.conditions import Conditions

_PROJECTED = "Links are projected from two modes, so an event of three or more makes triangles whatever their tastes."


def estimate(analysis: Analysis, context: Context) -> Fit:
    fit = import_module(analysis.module).estimate(analysis, prepared(analysis, context))
    specification = _specification_of(analysis, context, is_clustered=fit.estimates.clusters is not None)
    notes = [*specification.outcome_notes(), *specification.sample_notes(), *fit.notes]
    if context.data is not None and context.data.is_projected and not analysis.outcome:
        notes.append(_PROJECTED)
    return replace(fit, notes=notes, specification=specification)


def _specification_of(analysis: Analysis, context: Context, is_clustered: bool) -> Specification:
    if context.data is None:
        return Specification(analysis.estimator_name)
    catalogue = context.data.catalogue
    conditions = analysis.conditions if isinstance(analysis, Selective) else Conditions()
    cluster = None
    if is_clustered and isinstance(analysis, Clusterable) and analysis.cluster:
        cluster = catalogue.as_in_the_files(analysis.cluster)
    waves = [catalogue.waves[period] for period in analysis.periods_in(catalogue)]
    return Specification(
        estimator=analysis.estimator_name,
        effects=analysis.fixed_effects(catalogue),
        cluster=cluster,
        outcome=analysis.outcome,
        where=conditions.where,
        where_pairs=conditions.where_pairs,
        waves=", ".join(map(str, waves)) if len(waves) < len(catalogue.waves) else None,
    )


def check_of_fit(analysis: Analysis, context: Context, fit: Fit) -> Files:
    if analysis.check_of_fit is None:
        return {}
    return import_module(analysis.check_of_fit).files(analysis, prepared(analysis, context), fit)


def estimate_with_chains(analysis: Analysis, context: Context, stream_of: Callable[[int], np.random.Generator]) -> Fit:
    """All in one process, one chain after another."""
    chains = [run_chain(analysis, replace(context, rng=stream_of(number))) for number in range(analysis.chain_count())]
    return estimate(analysis, replace(context, chains=chains))


def prepared(analysis: Analysis, context: Context) -> Context:
    """With the analysis's `outcome` as the links, once its names have been checked."""
    if context.data is None:
        return context
    analysis.check_against(context.data.catalogue)
    if analysis.outcome:
        return replace(context, data=context.data.with_outcome(analysis.outcome))
    return context


def run_chain(analysis: Analysis, context: Context) -> pd.DataFrame:
    """One chain's draws. Each chain is a job, and its context has a random stream of its own."""
    return import_module(analysis.module).run_chain(analysis, prepared(analysis, context))


def replicator_of_design(design: Design) -> Replicate:
    """The design's `replicate(design, rng)`, which is given one case at a time."""
    return partial(import_module(design.module).replicate, design)


def replicator_of_fit(analysis: Analysis, context: Context, coefficients: pd.DataFrame) -> Replicate:
    """Simulates data like the analysis's own, at its estimates, and fits them."""
    assert analysis.calibration
    return import_module(analysis.calibration).replicator(analysis, prepared(analysis, context), coefficients)
