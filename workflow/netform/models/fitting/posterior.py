"""Normal priors, a gradient step on the parameters, and the summary of chains."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from tqdm import tqdm

from netform.base.errors import NetformError, suggestion
from netform.models.bayesian import Bayesian
from netform.models.fitting.results import NOT_CONVERGED, NOT_IDENTIFIED, OK, Estimates
from netform.networks.network import Array

Gradient = Callable[[Array], tuple[float, Array]]
MIXED_DRAWS, _WELL_MIXED_DRAWS = 100, 400  # effective
REPLICATION_DRAWS = 20  # effective, in a Monte Carlo, where the noise of short chains averages out
_MIXED_R_HAT, _WELL_MIXED_R_HAT = 1.05, 1.01


@dataclass(frozen=True)
class Prior:
    mean: Array
    sd: Array

    def log_density(self, theta: Array) -> Array:
        return -0.5 * (((theta - self.mean) / self.sd) ** 2).sum(axis=-1)

    def gradient(self, theta: Array) -> Array:
        return (self.mean - theta) / self.sd**2

    def first(self, count: int) -> "Prior":
        return Prior(self.mean[:count], self.sd[:count])


def prior_of(settings: Bayesian, terms: Sequence[str]) -> Prior:
    for term in settings.priors:
        if term not in terms:
            raise NetformError(f"`priors` names no term {term!r}. {suggestion(term, terms)}")
    return Prior(*np.array([settings.priors.get(term, (0, settings.prior_sd)) for term in terms], float).T)


def sweeps(settings: Bayesian) -> Iterable[int]:
    """Negative during the warm-up. Long chains show their progress."""
    return tqdm(range(-settings.warmup, settings.draws), "Chain", delay=5, mininterval=5, leave=False, disable=None)


class NewtonProposal:
    """Metropolis steps for parameters whose conditional posterior is nearly normal.

    One Newton step estimates the mode, and the proposal is an autoregression around it. A negative `persistence` lands
    beyond the mode, which offsets the pull of the latent data towards the last draw. Warm-up raises it as far as is
    needed for most proposals to be accepted. Without latent data there is nothing to offset, and it stays above zero.
    """

    def __init__(self, prior: Prior, latent_data: bool = True) -> None:
        self.prior, self._stride, self._tuned = prior, 0.0, 0
        self._strongest_pull = 1.8 if latent_data else 1.0

    def set_information(self, information: Array) -> None:
        self._root = np.linalg.cholesky(information + np.diag(self.prior.sd**-2.0))
        self._inverse_root = np.linalg.inv(self._root)

    def _newton_step(self, theta: Array, gradient: Array) -> Array:
        """In coordinates where the posterior has unit variance."""
        return self._inverse_root @ (gradient + self.prior.gradient(theta))

    def approach(self, theta: Array, likelihood: Gradient, rng: np.random.Generator) -> Array:
        """For the start of the warm-up, where proposals would be refused: climb, and add noise."""
        value, gradient = likelihood(theta)
        step = self._inverse_root.T @ (self._newton_step(theta, gradient) + rng.normal(size=len(theta)))
        for length in 0.5 ** np.arange(30):
            moved = theta + length * step
            if likelihood(moved)[0] + self.prior.log_density(moved) > value + self.prior.log_density(theta) - len(
                theta
            ):
                return moved
        return theta

    def step(self, theta: Array, likelihood: Gradient, rng: np.random.Generator, tune: bool) -> Array:
        pull = self._strongest_pull / (1 + np.exp(-self._stride))  # 1 − persistence
        spread, noise = np.sqrt(pull * (2 - pull)), rng.normal(size=len(theta))
        value, gradient = likelihood(theta)
        move = pull * self._newton_step(theta, gradient) + spread * noise
        proposed = theta + self._inverse_root.T @ move
        new_value, new_gradient = likelihood(proposed)
        back = (move + pull * self._newton_step(proposed, new_gradient)) / spread
        log_ratio = new_value - value + self.prior.log_density(proposed) - self.prior.log_density(theta)
        chance = np.nan_to_num(np.exp(min(log_ratio + (noise @ noise - back @ back) / 2, 0)))
        if tune:
            self._tuned += 1
            self._stride = min(self._stride + (chance - 0.65) * 3 / self._tuned**0.6, 4)
        return proposed if rng.random() < chance else theta


def draws_table(chains: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(dict(enumerate(chains)), names=["chain", "draw"]).reset_index()


def diagnostics(draws: Array) -> dict[str, Array]:
    """Of `draws[chain, draw, term]`: rank-normalised R-hat and effective sizes (Vehtari et al. 2021), and the ratio of
    the variance between chains' means to the mean variance within them.
    """
    from arviz_stats.base import array_stats

    halves = np.concatenate(np.split(draws[:, : draws.shape[1] // 2 * 2], 2, axis=1)) if len(draws) == 1 else draws
    by_term = np.moveaxis(halves, 2, 0)
    with warnings.catch_warnings(action="ignore"):
        return {
            "r_hat": array_stats.rhat(by_term),
            "ess": array_stats.ess(by_term, method="bulk"),
            "ess_tail": array_stats.ess(by_term, method="tail", prob=(0.05, 0.95)),
            "between_to_within": halves.mean(axis=1).var(axis=0, ddof=1) / halves.var(axis=1, ddof=1).mean(axis=0),
        }


def summarise_posterior(
    terms: Sequence[str],
    draws: Array,
    checks: dict[str, Array],
    unidentified: Sequence[str] = (),
    fewest_draws: float = MIXED_DRAWS,
) -> tuple[Estimates, list[str]]:
    """Of `draws[draw, term]`. If any term has not mixed, none can be trusted."""
    worst, fewest = np.max(checks["r_hat"]), np.min(checks["ess"])
    state = (
        f"the largest R-hat is {worst:.3f}, and " * bool(np.isfinite(worst))
        + f"as few as {fewest:.0f} draws are effective"
    )
    mixed = not worst > _MIXED_R_HAT and fewest >= fewest_draws and (np.ptp(draws, axis=0) > 0).all()
    status = [NOT_IDENTIFIED if term in unidentified else OK if mixed else NOT_CONVERGED for term in terms]
    notes = {
        OK: "",
        NOT_IDENTIFIED: "the data say nothing on it, so only its prior would be shown",
        NOT_CONVERGED: f"{state}; draw more",
    }
    shown = np.where(np.array(status) == OK, 1, np.nan)

    def interval(level: float) -> tuple[Array, Array]:
        low, high = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0) * shown
        return low, high

    columns = checks | dict(zip(("quantile_05", "quantile_95"), interval(0.9), strict=True))
    columns["probability_negative"] = (draws < 0).mean(axis=0) * shown
    estimates = Estimates(
        terms,
        draws.mean(axis=0) * shown,
        draws.std(axis=0, ddof=1) * shown,
        status,
        [notes[each] for each in status],
        columns,
        interval,
    )
    rough = mixed and (worst > _WELL_MIXED_R_HAT or fewest < _WELL_MIXED_DRAWS)
    return estimates, [f"The draws are few for publication: {state}."] * bool(rough)


def summarise_chains(
    chains: Sequence[pd.DataFrame], unidentified: Sequence[str] = (), fewest_draws: float = MIXED_DRAWS
) -> tuple[Estimates, list[str]]:
    draws = np.array(chains, float)
    return summarise_posterior(
        list(chains[0]), draws.reshape(-1, draws.shape[2]), diagnostics(draws), unidentified, fewest_draws
    )


def spread_of(values: Array, level: float = 0.95) -> dict[str, Array]:
    """Over simulations, along the first axis."""
    with warnings.catch_warnings(action="ignore"):
        low, high = np.nanquantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0)
        return {"mean": np.nanmean(values, axis=0), "low": low, "high": high}
