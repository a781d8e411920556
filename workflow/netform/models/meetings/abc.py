"""Approximate Bayesian computation, as in the paper: keep the parameters whose simulations land near the data."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from netform.base.arrays import Array
from netform.base.limits import require_memory
from netform.base.threads import in_parallel
from netform.models.fitting.prior import Prior
from netform.models.meetings.game import DIRECT, Game, simulate
from netform.models.meetings.settings import Abc

_PILOTS, _PILOT_SHARE, _PILOT_ACCEPTANCE = 4, 0.1, 0.05
_PRIOR_SHARE = 0.05  # of the proposal, which bounds the importance weights
_BATCH = 100


@dataclass(frozen=True)
class Accepted:
    draws: Array  # θ, and the number of rounds in a last column
    weights: Array
    tolerance: float
    simulations: int  # in the last stage, which alone supplies the draws

    @property
    def effective_size(self) -> float:
        return float(1 / (self.weights @ self.weights))


def _features(game: Game) -> Array:
    """[feature, cell]: each covariate alone, and as each utility would weigh it in the first wave's network."""
    parts = []
    for links, w in zip(
        game.matrices(game.before.astype(float)), game.matrices(game.covariates * game.groups.active), strict=True
    ):
        through = links.T * w, w @ links.T, (w @ links).transpose(0, 2, 1)
        own = [
            sum(through[row - DIRECT - 1][covariate] for row in rows)
            for covariate, rows in game.loadings
            if rows[0] > DIRECT
        ]
        parts.append(np.reshape([*w, *own], (-1, links.size)))
    return np.concatenate(parts, axis=1)


def _distances(draws: Array, outcomes: Array, observed: Array, settings: Abc) -> Array:
    if settings.distance == "hamming":
        return outcomes[:, 0]
    # Each summary is a parameter's prediction from the links formed and dissolved (Fearnhead and Prangle 2012).
    targets, spread = draws[:, draws.std(axis=0) > 0], outcomes.std(axis=0) + 1e-12
    design = np.column_stack([np.ones(len(draws)), (outcomes - observed) / spread])
    slopes = np.linalg.lstsq(design, targets)[0]
    return np.linalg.norm(design[:, 1:] @ slopes[1:] / (targets - design @ slopes).std(axis=0), axis=1)


def _accept(distances: Array, share: float, kernel: str, rng: np.random.Generator) -> tuple[Array, float]:
    """The tolerance is set so that this share is accepted."""
    tolerance = float(np.quantile(distances, share))
    if kernel == "sharp" or tolerance == 0:
        return distances <= tolerance, tolerance
    tolerance = optimize.brentq(
        lambda width: np.exp(-0.5 * (distances / width) ** 2).mean() - share, tolerance * 1e-3, distances.max() * 1e3
    )
    return rng.random(len(distances)) < np.exp(-0.5 * (distances / tolerance) ** 2), tolerance


def approximate_posterior(
    game: Game, prior: Prior, rounds: range, settings: Abc, rng: np.random.Generator, threads: int = 1
) -> Accepted:
    """With `adapt`, pilot stages move a normal proposal towards the posterior, in the manner of Li and Fearnhead
    (2018).
    """
    features, linked = _features(game), game.before.astype(bool)
    features = np.concatenate([features * ~linked, features * linked]).T.copy()
    require_memory(
        40.0 * settings.simulations * features.shape[1], f"{settings.simulations:,} simulations", "Run fewer."
    )

    def outcome(links: Array) -> Array:
        if settings.distance == "hamming":
            return np.array([np.count_nonzero(links != game.after)])
        changed = np.flatnonzero(links != game.before)
        return np.ones(len(changed)) @ features.take(changed, axis=0)

    def run(batch: tuple[Array, np.random.Generator]) -> Array:
        return np.array([outcome(simulate(game, draw[:-1], int(draw[-1]), batch[1])) for draw in batch[0]])

    pilots = [int(_PILOT_SHARE * settings.simulations)] * _PILOTS * settings.adapt
    mean, root = prior.mean, np.diag(prior.sd)
    for stage, count in enumerate([*pilots, settings.simulations - sum(pilots)]):
        noise = rng.normal(size=(count, len(mean)))
        thetas = np.where(rng.random((count, 1)) < _PRIOR_SHARE, prior.mean + prior.sd * noise, mean + noise @ root.T)
        draws = np.column_stack([thetas, rng.integers(rounds.start, rounds.stop, count)])
        batches = np.array_split(draws, -(-count // _BATCH))
        outcomes = np.concatenate(
            list(in_parallel(run, list(zip(batches, rng.spawn(len(batches)), strict=True)), threads, "ABC"))
        )
        is_pilot = stage < len(pilots)
        share = max(settings.acceptance, _PILOT_ACCEPTANCE) if is_pilot else settings.acceptance
        kept, tolerance = _accept(
            _distances(draws, outcomes, outcome(game.after), settings), share, settings.kernel, rng
        )
        kept[0] |= not kept.any()
        own = (
            -0.5 * (np.linalg.solve(root, (thetas[kept] - mean).T) ** 2).sum(axis=0)
            - np.log(root.diagonal() / prior.sd).sum()
        )
        log_weights = -np.logaddexp(
            np.log(_PRIOR_SHARE), np.log(1 - _PRIOR_SHARE) + own - prior.log_density(thetas[kept])
        )
        weights = np.exp(log_weights - np.logaddexp.reduce(log_weights))
        accepted = Accepted(draws[kept], weights, tolerance, count)
        # Twice the posterior's variance, drawn towards the last proposal where few draws carry the weight.
        trust, centred = (
            accepted.effective_size / (accepted.effective_size + len(mean)),
            thetas[kept] - weights @ thetas[kept],
        )
        values, vectors = np.linalg.eigh(
            (2 * trust * centred.T * weights @ centred + (1 - trust) * root @ root.T) / np.outer(prior.sd, prior.sd)
        )
        mean = trust * weights @ thetas[kept] + (1 - trust) * mean
        root = np.linalg.cholesky(vectors * np.clip(values, 1e-8, 1) @ vectors.T * np.outer(prior.sd, prior.sd))
    return accepted


def resampled(accepted: Accepted) -> Array:
    """Equally weighted draws, by systematic resampling."""
    count = max(len(accepted.weights), 1000)
    return accepted.draws[np.searchsorted(np.cumsum(accepted.weights), (np.arange(count) + 0.5) / count)]
