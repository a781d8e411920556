"""The table goodness_of_fit.parquet: each statistic as observed, and its mean and central 95% over the simulations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.limits import memory_limit, require_memory
from netform.base.storage import Files
from netform.base.streams import stream
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.results import Context, Fit
from netform.models.fitting.status import NOT_IDENTIFIED, OK
from netform.models.heterogeneity.goodness_of_fit.chances import fitted_chances, observed_chances
from netform.models.heterogeneity.goodness_of_fit.counts import Counts, add_draws, no_counts
from netform.models.heterogeneity.goodness_of_fit.stored import NO_PATH, Account
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.problem import regressors_of
from netform.models.heterogeneity.settings import USUAL_SIMULATIONS, WithAgentEffects
from netform.models.terms.account import Sizes
from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample

# Beyond either, the check would take more than some seconds, and waits to be asked for.
_MOST_PAIRS = 5_000_000
_MOST_LINKS = 200_000
_LARGE = f"the data are large. For it, set `goodness_of_fit: {USUAL_SIMULATIONS}`"
_BYTES_A_PAIR = 80  # of the largest network, for all its matrices
_BYTES_A_LEVEL = 32  # of each simulation: a count in each of four distributions
_SEED = 0  # so that a fit that draws nothing itself does not depend on the study's seed
_QUANTILES = (0.025, 0.975)
_COLUMNS = {"statistic": "str", "level": "Int64", "observed": float, "mean": float, "low": float, "high": float}


@dataclass(frozen=True)
class Check:
    table: pd.DataFrame
    account: Account

    def files(self) -> Files:
        return {"goodness_of_fit.parquet": self.table, "goodness_of_fit.json": self.account}


def files(settings: WithAgentEffects, context: Context, fit: Fit) -> Files:
    if settings.goodness_of_fit == 0 or context.panel.two_mode:
        return _no_check(None).files()
    assert isinstance(fit.sample, Sizes)
    if settings.goodness_of_fit is None and (fit.sample.dyads > _MOST_PAIRS or fit.sample.links > _MOST_LINKS):
        return _no_check(_LARGE).files()  # before the samples are selected again
    samples = regressors_of(settings, context.panel).select().samples
    return check(samples, fit.estimates, settings.goodness_of_fit, context.threads).files()


def check(samples: Sequence[Sample], estimates: Estimates, simulations: int | None, threads: int = 1) -> Check:
    """Counts add up over the networks. A check that was not asked for never stops the fit that it goes with."""
    if not set(estimates.status) <= {OK, NOT_IDENTIFIED} or not estimates.ok.any():
        return _no_check("some terms have no estimate")
    largest = max(sample.size for sample in samples)
    memory = _BYTES_A_PAIR * largest**2 + _BYTES_A_LEVEL * largest * (simulations or USUAL_SIMULATIONS)
    if simulations is None:
        if _is_large(samples) or memory > memory_limit():
            return _no_check(_LARGE)
        simulations = USUAL_SIMULATIONS
    require_memory(memory, "`goodness_of_fit`", "Set it to 0.")

    beta = _coefficients(samples, estimates, threads)
    if beta is None:
        return _no_check("some terms have no estimate")
    observed = no_counts(1, largest)
    simulated = no_counts(simulations, largest)
    rng = stream(_SEED, "goodness_of_fit")
    for sample in samples:
        if sample.size == 0:
            continue
        chances = fitted_chances(sample, beta, threads)
        if chances is None:
            return _no_check("the agents' effects do not settle at these estimates")
        add_draws(observed_chances(sample), rng, observed)
        add_draws(chances, rng, simulated)

    directed = samples[0].directed
    unidentified = [term for term, is_ok in zip(estimates.terms, estimates.ok, strict=True) if not is_ok]
    return Check(_table(observed, simulated, directed), Account(simulations, directed, unidentified))


def _coefficients(samples: Sequence[Sample], estimates: Estimates, threads: int) -> Array | None:
    """Terms that are not identified may still matter together, as two copies of one do. The joint MLE fills them in."""
    if estimates.ok.all():
        return estimates.estimate
    optimum = joint_mle(samples, estimates.terms, threads).optimum
    if optimum is None or not optimum.converged:
        return None
    return np.where(estimates.ok, estimates.estimate, optimum.beta)


def _no_check(reason: str | None) -> Check:
    return Check(pd.DataFrame(columns=list(_COLUMNS)).astype(_COLUMNS), Account(0, not_made_because=reason))


def _is_large(samples: Sequence[Sample]) -> bool:
    pairs = sum(sample.size * (sample.size - 1) // 2 for sample in samples)
    return pairs > _MOST_PAIRS or sum(sample.total(LINK) for sample in samples) > _MOST_LINKS


def _table(observed: Counts, simulated: Counts, directed: bool) -> pd.DataFrame:
    rows = []
    simulated_summaries = _summaries(simulated, directed)
    for name, (seen,) in _summaries(observed, directed).items():
        drawn = simulated_summaries[name]
        drawn = drawn[np.isfinite(drawn)]  # a network without links has no transitivity
        if np.isfinite(seen) and len(drawn):
            rows.append([name, None, seen, drawn.mean(), *np.quantile(drawn, _QUANTILES)])

    simulated_distributions = _distributions(simulated, directed)
    for name, (seen,) in _distributions(observed, directed).items():
        drawn = simulated_distributions[name]
        low, high = np.quantile(drawn, _QUANTILES, axis=0)
        mean = drawn.mean(axis=0)
        highest = np.flatnonzero(seen + mean).max(initial=0)
        for level in range(highest + 1):
            key = [NO_PATH, None] if (name, level) == ("distance", 0) else [name, level]
            rows.append([*key, seen[level], mean[level], low[level], high[level]])
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)


def _distributions(counts: Counts, directed: bool) -> dict[str, Array]:
    """[draw, level]"""
    degrees = {"out_degree": counts.out_degree, "in_degree": counts.in_degree}
    if not directed:
        degrees = {"degree": counts.out_degree}
    unordered_pairs = counts.distance // 2
    return degrees | {"shared_friends": counts.shared_friends, "distance": unordered_pairs}


def _summaries(counts: Counts, directed: bool) -> dict[str, Array]:
    """[draw]"""
    levels = np.arange(counts.distance.shape[1])
    links = counts.shared_friends.sum(axis=1)
    closed_two_stars = counts.shared_friends @ levels  # three for each triangle
    with np.errstate(invalid="ignore"):
        summaries = {
            "transitivity": closed_two_stars / counts.two_stars,
            "mean_shared_friends": closed_two_stars / links,
            "mean_distance": counts.distance @ levels / counts.distance[:, 1:].sum(axis=1),
            "mean_degree": counts.out_degree @ levels / counts.out_degree.sum(axis=1),
        }
        if directed:
            summaries["share_returned"] = 2 * counts.mutual / (links + counts.mutual)
    return summaries
