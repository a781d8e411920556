"""The stable-neighborhood logit (Graham 2016, equations 21, 22 and 24).

The model is the paper's equation 2: `D_ijt = 1(β·D_ij,t−1 + γ·R_ij,t−1 + A_ij − U_ijt ≥ 0)`, with U independent and
logistic. A stable dyad is linked in just one of waves 1 and 2. Given Q = (D_ij0, D_ij3, R_ij0, R_ij1), which one does
not depend on its effect A_ij:

    Pr(D_ij2 = 1 | stable, Q) = Λ(x'θ),    where x = (D_ij3 − D_ij0, R_ij1 − R_ij0) and θ = (β, γ).

That is Corollary 2, whose second factor is misprinted and should be 1 / (1 + exp(x'θ)).
So the estimator is a logit without a constant among the dyads that `stable_dyads` finds. `specification` says
how θ may vary with a pair's traits.
The slow twin is `stable_logit` in tests/reference/dynamic.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from netform.base.arrays import Array
from netform.models.dynamic.settings import TERMS, StableNeighborhoodLogit
from netform.models.dynamic.stable.extraction import stable_sample
from netform.models.dynamic.stable.small_samples import Likelihood
from netform.models.fitting.clusters import Clustering, clustering_of
from netform.models.fitting.estimates import REPORTED_LEVEL, Estimates, no_estimates
from netform.models.fitting.jackknife import jackknife, with_clusters
from netform.models.fitting.logit import expit, log_likelihood, logit_sums, sums_by_group
from netform.models.fitting.newton import maximise
from netform.models.fitting.optimum import Optimum
from netform.models.fitting.results import Context, Fit

_OR_IF_LARGER = ", or inverse information if larger"


@dataclass(frozen=True)
class Groups:
    of_row: Array  # their names
    clustering: Clustering


@dataclass(frozen=True)
class StableFacts:
    firth: bool
    base_levels: dict[str, str] | None


def estimate(settings: StableNeighborhoodLogit, context: Context) -> Fit:
    clustering = clustering_of(context.panel, settings.cluster)
    sample = stable_sample(context.panel, settings, settings.interact)
    groups = Groups(sample.table["group"].to_numpy(), clustering) if clustering else None
    if sample.counts.overlapping:
        estimates = stable_logit(
            sample.x, sample.outcome, sample.table["dyad"].to_numpy(), settings.firth, groups=groups, terms=sample.terms
        )
        method = "clustered by dyad" + _OR_IF_LARGER if settings.firth else "clustered by dyad"
    else:
        estimates = stable_logit(
            sample.x, sample.outcome, firth=settings.firth, profile=True, groups=groups, terms=sample.terms
        )
        estimates = _with_profile_columns(estimates, also_as_interval=settings.firth)
        method = "inverse information"
    return Fit(
        estimates,
        sample=sample.sizes(),
        dropped=sample.dropped,
        standard_errors=method,
        facts=StableFacts(settings.firth, sample.base_levels or None),
        notes=sample.notes(),
        warnings=sample.warnings(),
        extract=sample.extract(),
    )


def stable_logit(
    x: Array,
    outcome: Array,
    dyads: Array | None = None,
    firth: bool = False,
    profile: bool = False,
    groups: Groups | None = None,
    terms: Sequence[str] = TERMS,
) -> Estimates:
    """Within a window, stable dyads are independent (Lemma 3), and the variance is the inverse information (Theorem 2).

    If any group has several windows, `dyads` numbers each row's dyad, and the variance is clustered by it. `firth`
    penalises the likelihood, so that the estimate is finite in any sample. `profile` asks for profile-likelihood
    intervals; they need independent rows, so none is computed with clusters of either kind.
    """
    if len(x) == 0:
        return replace(no_estimates(terms, "the panel has no stable dyad"), columns={"informative": [0] * len(terms)})
    rows = signed_rows(x, outcome)
    patterns, counts = distinct_rows(rows)
    optimum = maximise(partial(logit_sums, patterns, counts), np.zeros(len(terms)), len(rows))
    identified = ~optimum.unidentified.diagonal()
    likelihood = Likelihood(patterns[:, identified], counts, penalised=firth, has_interactions=len(terms) > len(TERMS))
    if firth and identified.any():
        optimum = _penalised_optimum(optimum, likelihood, identified)

    variance = optimum.inverse_information
    if dyads is not None:
        variance = _variance_by_dyad(optimum, rows, dyads)
        if firth:
            variance = _at_least_inverse_information(variance, optimum)
    estimates = optimum.estimates(terms, variance, "its regressor is zero for every stable dyad")
    estimates = replace(estimates, columns={"informative": np.count_nonzero(x, axis=0)})
    if optimum.converged:
        estimates = replace(estimates, log_likelihood=log_likelihood(patterns, counts, optimum.beta))
    if groups:
        estimates = _over_groups(estimates, optimum, rows, groups, firth)

    if profile and dyads is None and estimates.clusters is None:
        estimates = replace(estimates, own_interval=partial(_profile_interval, optimum, likelihood, identified))
        if firth:  # its interval is the profile's, and the p-value should agree
            estimates = replace(estimates, own_p_value=_profile_p_values(optimum, likelihood, identified))
    return estimates


def signed_rows(x: Array, outcome: Array) -> Array:
    """The paper's S·X, where S = D_ij2 − D_ij1. What was observed then has the probability Λ(row'θ)."""
    return x * np.where(outcome == 1, 1.0, -1.0)[:, None]


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """The few distinct ones, and their counts. As complex numbers, rows sort many times faster than along an axis."""
    if rows.shape[1] > len(TERMS):
        return np.unique(rows, axis=0, return_counts=True)
    values, counts = np.unique(rows[:, 0] + 1j * rows[:, 1], return_counts=True)
    return np.column_stack([values.real, values.imag]), counts


def _variance_by_dyad(optimum: Optimum, rows: Array, dyads: Array) -> Array:
    """H⁻¹ (Σ_d P_d P_d') H⁻¹, where P_d sums the scores of a dyad's rows. It has no small-sample factor."""
    scores = rows.T * expit(-rows @ optimum.beta)  # [term, row]
    by_dyad = np.array([np.bincount(dyads, weights=of_term) for of_term in scores])
    return optimum.sandwich(by_dyad @ by_dyad.T)


def _over_groups(estimates: Estimates, optimum: Optimum, rows: Array, groups: Groups, firth: bool) -> Estimates:
    found = jackknife(groups.clustering, optimum, sums_by_group(rows, np.ones(len(rows)), optimum.beta, groups.of_row))
    if not firth:
        return with_clusters(estimates, found)
    raised = replace(found, covariance=_at_least_inverse_information(found.covariance, optimum))
    estimates = with_clusters(estimates, raised)
    if estimates.method:
        return replace(estimates, method=estimates.method + _OR_IF_LARGER)
    return estimates


def _at_least_inverse_information(variance: Array, optimum: Optimum) -> Array:
    """For Firth's fit. Near separation the residuals, and so any clustered variance, are far too small."""
    shortfall = optimum.inverse_information.diagonal() - variance.diagonal()
    return variance + np.diag(np.maximum(shortfall, 0))


def _penalised_optimum(plain: Optimum, likelihood: Likelihood, identified: Array) -> Optimum:
    """Firth's estimate is always finite, so no term is separated. Those that were not identified stay so."""
    theta = np.zeros_like(plain.beta)
    inverse_information = np.zeros_like(plain.inverse_information)
    found = likelihood.firth()
    if found is not None:
        theta[identified] = found
        inverse_information[np.ix_(identified, identified)] = np.linalg.inv(likelihood.information(found))
    return replace(
        plain,
        beta=theta,
        inverse_information=inverse_information,
        diverging=np.zeros_like(plain.diverging),
        converged=found is not None,
    )


def _profile_interval(optimum: Optimum, likelihood: Likelihood, identified: Array, level: float) -> tuple[Array, Array]:
    low = np.full(len(identified), np.nan)
    high = np.full(len(identified), np.nan)
    if identified.any() and optimum.converged:
        low[identified], high[identified] = likelihood.interval(optimum.beta[identified], level)
    return low, high


def _profile_p_values(optimum: Optimum, likelihood: Likelihood, identified: Array) -> Array:
    p_values = np.full(len(identified), np.nan)
    if identified.any() and optimum.converged:
        p_values[identified] = likelihood.p_values(optimum.beta[identified])
    return p_values


def _with_profile_columns(estimates: Estimates, also_as_interval: bool) -> Estimates:
    """The profile interval gets columns of its own. `ci_low` and `ci_high` are the normal one, unless asked."""
    if estimates.own_interval is None:
        return estimates
    low, high = estimates.interval(REPORTED_LEVEL)
    return replace(
        estimates,
        columns={**estimates.columns, "profile_low": low, "profile_high": high},
        own_interval=estimates.own_interval if also_as_interval else None,
    )
