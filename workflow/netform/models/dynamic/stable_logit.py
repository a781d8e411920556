"""The stable-neighborhood logit: D_ij2 on (D_ij3 − D_ij0, R_ij1 − R_ij0) among stable dyads, without a constant."""

from dataclasses import replace
from functools import partial

import numpy as np

from netform.models.dynamic.extraction import account, extract
from netform.models.dynamic.settings import TERMS, StableNeighborhoodLogit
from netform.models.dynamic.small_samples import Likelihood
from netform.models.fitting.newton import expit, logit_sums, maximise
from netform.models.fitting.results import Context, Estimates, Fit, no_estimates
from netform.networks.network import Array

__all__ = ["estimate", "extract", "stable_logit"]


def signed_patterns(x: Array, outcome: Array) -> tuple[Array, Array, Array]:
    """Rows signed so that every outcome is 1; and the distinct ones, with their counts."""
    rows = x * (2.0 * outcome[:, None] - 1)
    patterns, counts = np.unique(rows[:, 0] + 1j * rows[:, 1], return_counts=True)
    return rows, np.column_stack([patterns.real, patterns.imag]), counts


def stable_logit(
    x: Array, outcome: Array, clusters: Array | None = None, firth: bool = False, profile: bool = False
) -> Estimates:
    """Within a window, stable dyads are independent. With several windows, `clusters` names each row's dyad.

    `profile` intervals need independence, and so a single window.
    """
    if len(x) == 0:
        return replace(no_estimates(TERMS, "the panel has no stable dyad"), columns={"informative": [0, 0]})
    rows, patterns, counts = signed_patterns(x, outcome)
    optimum = maximise(partial(logit_sums, patterns, counts), np.zeros(2), len(x))
    identified = ~optimum.unidentified.diagonal()
    likelihood = Likelihood(patterns[:, identified], counts, firth)
    if firth and identified.any():
        beta, inverse, penalised = np.zeros(2), np.zeros((2, 2)), likelihood.firth()
        if penalised is not None:
            beta[identified], inverse[np.ix_(identified, identified)] = (
                penalised,
                np.linalg.inv(likelihood.information(penalised)),
            )
        optimum = replace(
            optimum,
            beta=beta,
            inverse_information=inverse,
            diverging=optimum.diverging & False,
            converged=penalised is not None,
        )
    covariance = optimum.inverse_information
    if clusters is not None:
        scores = np.array([np.bincount(clusters, column) for column in rows.T * expit(-rows @ optimum.beta)])
        # Near separation the residuals, and so the sandwich, are far too small.
        covariance = (
            np.maximum(optimum.sandwich(scores @ scores.T), covariance)
            if firth
            else optimum.sandwich(scores @ scores.T)
        )

    def profile_interval(level: float) -> tuple[Array, Array]:
        bounds = np.full((2, 2), np.nan)
        if identified.any() and optimum.converged:
            bounds[:, identified] = likelihood.interval(optimum.beta[identified], level)
        return bounds[0], bounds[1]

    estimates = optimum.estimates(TERMS, covariance, "its regressor is zero for every stable dyad")
    own_interval = profile_interval if profile and clusters is None else None
    return replace(estimates, columns={"informative": (x != 0).sum(axis=0)}, own_interval=own_interval)


def estimate(settings: StableNeighborhoodLogit, context: Context) -> Fit:
    table, facts = context.extract["stable_dyads.parquet"], context.extract["extract.json"]
    clusters = table["dyad"].to_numpy() if facts["overlapping"] else None
    estimates = stable_logit(table[list(TERMS)].to_numpy(), table["outcome"].to_numpy(), clusters, settings.firth, True)
    method = "inverse information"
    if estimates.own_interval:
        columns = estimates.columns | dict(zip(("profile_low", "profile_high"), estimates.interval(0.95), strict=True))
        estimates = replace(estimates, columns=columns, own_interval=estimates.own_interval if settings.firth else None)
    elif clusters is not None:
        method = "clustered by dyad" + ", or inverse information if larger" * settings.firth
    funnel, dropped, warnings = account(table, facts)
    return Fit(estimates, funnel, {"dropped": dropped, "firth": settings.firth, "standard_errors": method}, warnings)
