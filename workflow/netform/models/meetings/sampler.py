"""The exact posterior, by sampling the paths between the waves (after Snijders, Koskinen and Schweinberger 2010)."""

from functools import lru_cache

import numpy as np

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.limits import require_memory
from netform.models.bayesian import Bayesian
from netform.models.fitting.metropolis import NewtonProposal, sweeps
from netform.models.fitting.prior import Prior
from netform.models.meetings.game import Game, meeting_rates
from netform.models.meetings.likelihood import Flips, draw_paths, flips_of, index_gradient, log_likelihoods
from netform.models.meetings.modes import log_likelihood_gain, other_mode
from netform.models.meetings.paths import IDLE, Tables, move_paths, tables_of

_CLIMBS = 20


class GivenFlips:
    """The likelihood of θ for fixed sequences of flips, with a uniform prior on the number of rounds."""

    def __init__(self, game: Game, flips: Flips, rounds: range) -> None:
        self._game, self.flips, self._rounds = game, flips, rounds
        self._at = lru_cache(2)(self._evaluate)

    def _evaluate(self, key: bytes) -> tuple[Tables, Array, Array]:
        game, indices, leaves = self._game, self._game.indices(np.frombuffer(key)), np.empty(len(self.flips.cells))
        tables = tables_of(indices, meeting_rates(game.groups, indices))
        values = log_likelihoods(
            game.groups, tables, game.before, self.flips, self._rounds[0], self._rounds[-1], leaves
        )
        return tables, leaves, np.nan_to_num(values, nan=-np.inf, neginf=-np.inf)

    def __call__(self, theta: Array) -> tuple[float, Array]:
        tables, leaves, values = self._at(theta.tobytes())
        if not np.isfinite(total := np.logaddexp.reduce(values)):
            return -np.inf, np.zeros(len(theta))
        weights = np.exp(values - total)
        low, high = np.flatnonzero(weights > 1e-12)[[0, -1]]
        game, fewest = self._game, self._rounds[0] + low
        by_index = index_gradient(game.groups, tables, game.before, self.flips, fewest, weights[low : high + 1], leaves)
        return float(total), np.nan_to_num(game.gradient(by_index), posinf=0, neginf=0)

    def information(self, theta: Array) -> Array:
        """By differencing the gradient; a direction of negative curvature is given the opposite."""
        steps, gradient = 1e-5 * np.eye(len(theta)), self(theta)[1]
        hessian = np.array([gradient - self(theta + step)[1] for step in steps]) / 1e-5
        values, vectors = np.linalg.eigh((hessian + hessian.T) / 2)
        return vectors * np.abs(values) @ vectors.T

    def paths(self, theta: Array, rng: np.random.Generator) -> tuple[Tables, Array]:
        tables, leaves, values = self._at(theta.tobytes())
        rounds = self._rounds[int(np.argmax(values + rng.gumbel(size=len(values))))]
        return tables, draw_paths(self.flips, leaves, rounds, rng)


def _shortest_flips(game: Game, rng: np.random.Generator) -> Flips:
    parts = [
        np.append(rng.permutation(np.flatnonzero(changed)), IDLE)
        for changed in game.matrices(game.before != game.after)
    ]
    return Flips(np.cumsum([0, *map(len, parts)]), np.concatenate(parts))


class _Chain:
    def __init__(self, game: Game, prior: Prior, rounds: range, warmup: int, theta: Array, flips: Flips) -> None:
        self.game, self.prior, self.rounds, self.warmup, self.theta = game, prior, rounds, warmup, theta
        self.likelihood, self._proposal = GivenFlips(game, flips, rounds), NewtonProposal(prior)
        self._informations: list[Array] = []
        self.draws: list[Array] = []

    def _move_flips(self, theta: Array, rng: np.random.Generator) -> int:
        """Returns the number of rounds that was drawn."""
        tables, paths = self.likelihood.paths(theta, rng)
        move_paths(self.game.groups, tables, self.game.before, paths, rng)
        self.likelihood = GivenFlips(self.game, flips_of(paths), self.rounds)
        return int(paths.shape[1])

    def sweep(self, rng: np.random.Generator) -> None:
        done = len(self.draws)
        if done < _CLIMBS or (done < self.warmup - 20 and done % 20 == 0):
            self._informations = [*self._informations[-4:] * (done > _CLIMBS), self.likelihood.information(self.theta)]
            self._proposal.set_information(np.mean(self._informations, axis=0))
        if done < _CLIMBS:
            self.theta = self._proposal.approach(self.theta, self.likelihood, rng)
        else:
            self.theta = self._proposal.step(self.theta, self.likelihood, rng, done < self.warmup)
        self.draws.append(np.append(self.theta, self._move_flips(self.theta, rng)))

    def score(self, theta: Array, rng: np.random.Generator) -> Array:
        self._move_flips(theta, rng)
        return self.likelihood(theta)[1]

    def centre(self) -> Array:
        return np.mean(self.draws[len(self.draws) // 2 :], axis=0)[:-1]

    def started_at(self, theta: Array) -> "_Chain":
        return _Chain(self.game, self.prior, self.rounds, self.warmup, theta, self.likelihood.flips)


def _in_a_likely_mode(chain: _Chain, rng: np.random.Generator) -> _Chain:
    """Warm up in the other mode too, and draw one by their heights. Close heights then show as chains that disagree."""
    ridge, theta = np.isin(chain.game.terms, ["meeting:linked", "direct:intercept"]), chain.theta
    starts = [theta + far * ridge for far in (-3, 3)]
    other = other_mode(theta, starts, chain.likelihood, chain.likelihood.information(theta), chain.prior)
    if other is None:
        return chain
    rival, walker = chain.started_at(other), chain.started_at(theta)
    for _ in range(chain.warmup):
        rival.sweep(rng)
    here, there = chain.centre(), rival.centre()
    gain = log_likelihood_gain(here, there, lambda at: walker.score(at, rng), 2 * chain.warmup)
    return rival if rng.logistic() < gain + chain.prior.log_density(there) - chain.prior.log_density(here) else chain


def sample_posterior(game: Game, prior: Prior, rounds: range, settings: Bayesian, rng: np.random.Generator) -> Array:
    """Draws of θ, with the number of rounds in a last column."""
    require_memory(
        8.0 * rounds[-1] * (rounds[-1] + 3 * len(game.groups.sizes)),
        f"paths of {rounds[-1]:,} rounds",
        "Lower `rounds`.",
    )
    # Chains start far apart for the posterior, yet not where some meeting or choice is all but impossible.
    scales = np.array([max(np.abs(game.covariates[covariate]).max(), 1) for covariate, _ in game.loadings])
    theta = np.clip(prior.mean, -1 / scales, 1 / scales) + np.minimum(prior.sd, 0.5 / scales) * rng.normal(
        size=len(scales)
    )
    likelihood = GivenFlips(game, _shortest_flips(game, rng), rounds)
    for _ in range(40):
        theta = (
            theta
            if np.isfinite(likelihood(theta)[0])
            else theta / 2 - 0.1 * (np.array(game.terms) == "direct:intercept")
        )
    if not np.isfinite(likelihood(theta)[0]):
        raise NetformError(f"so few changes are all but impossible in {rounds[0]:,} rounds. Lower `rounds`.")
    chain = _Chain(game, prior, rounds, settings.warmup, theta, likelihood.flips)
    for sweep in sweeps(settings):
        if sweep == 0 and "meeting:linked" in game.terms:
            chain = _in_a_likely_mode(chain, rng)
        chain.sweep(rng)
    return np.array(chain.draws[settings.warmup :])
