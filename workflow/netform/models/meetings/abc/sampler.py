"""Approximate Bayesian computation: keep the parameters whose simulated second waves land near the real one.

This is Algorithm 2 of Alvarez et al. (2020, Appendix F; see also their section 4.2). For each simulation,

1. draw (θ, τ) from a proposal (proposal.py);
2. play τ rounds from the first wave;
3. accept the draw with probability K(distance / ε), with a distance from distances.py;
4. weigh it by prior(θ) / proposal(θ).

With `adapt`, pilot stages move the proposal towards the posterior, in the manner of Li and Fearnhead (2018). Their
details are ours. At ε = 0 the result is exact, and the tests compare it with the likelihood of game/transitions.py.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from netform.base.arrays import Array
from netform.base.limits import require_memory
from netform.base.threads import in_parallel
from netform.models.fitting.prior import Prior
from netform.models.meetings.abc.distances import Distance, Hamming, Summaries, features_of
from netform.models.meetings.abc.proposal import Proposal, effective_size
from netform.models.meetings.draws import Draws
from netform.models.meetings.game.definition import Game
from netform.models.meetings.game.play import simulate
from netform.models.meetings.settings import Abc

# Rules of thumb.
_PILOT_STAGES = 4
_SHARE_OF_EACH_PILOT = 0.1  # in all the simulations
_LEAST_PILOT_ACCEPTANCE = 0.05
_FEWEST_RESAMPLED = 1000
_BYTES_A_STATISTIC = 40.0  # room for five doubles
_BRACKET = 1e3  # the smooth kernel's ε is sought from this factor below the sharp one's to as far above any distance

_BATCH = 100  # simulations that share a random stream, so that the number of threads changes nothing


@dataclass(frozen=True)
class Accepted:
    draws: Draws
    weights: Array  # [draw]: they sum to 1
    tolerance: float  # ε
    simulations: int  # in the last stage, which alone supplies the draws

    @property
    def effective_size(self) -> float:
        return effective_size(self.weights)

    def resampled(self) -> Draws:
        """Equally weighted draws, by systematic resampling."""
        count = max(len(self.weights), _FEWEST_RESAMPLED)
        quantiles = (np.arange(count) + 0.5) / count
        return self.draws.select(np.searchsorted(np.cumsum(self.weights), quantiles))


def approximate_posterior(
    game: Game, prior: Prior, rounds: range, settings: Abc, rng: np.random.Generator, threads: int = 1
) -> Accepted:
    """The prior of τ is uniform on `rounds`, and is also its proposal."""
    distance = _distance_of(game, settings)

    def stage(proposal: Proposal, simulations: int, acceptance: float) -> Accepted:
        theta = proposal.draw(simulations, rng)
        draws = Draws(theta, rng.integers(rounds.start, rounds.stop, simulations))
        statistics = _simulated_statistics(game, draws, distance, rng, threads)
        is_kept, tolerance = _accept(distance.from_data(statistics, draws), acceptance, settings.kernel, rng)
        if not is_kept.any():
            is_kept[0] = True  # a lone draw is reported as too few
        kept = draws.select(is_kept)
        return Accepted(kept, proposal.weights(kept.theta), tolerance, simulations)

    proposal = Proposal(prior, mean=prior.mean, root=np.diag(prior.sd))
    simulations_left = settings.simulations
    if settings.adapt:
        pilot_size = int(_SHARE_OF_EACH_PILOT * settings.simulations)
        for _ in range(_PILOT_STAGES):
            pilot = stage(proposal, pilot_size, max(settings.acceptance, _LEAST_PILOT_ACCEPTANCE))
            proposal = proposal.moved_towards(pilot.draws.theta, pilot.weights)
            simulations_left -= pilot_size
    return stage(proposal, simulations_left, settings.acceptance)


def _distance_of(game: Game, settings: Abc) -> Distance:
    features = features_of(game)
    needed = _BYTES_A_STATISTIC * settings.simulations * features.shape[1]
    require_memory(needed, f"{settings.simulations:,} simulations", "Run fewer.")
    if settings.distance == "hamming":
        return Hamming(game)
    return Summaries(game, features)


@dataclass(frozen=True)
class _Batch:
    draws: Draws
    rng: np.random.Generator


def _simulated_statistics(
    game: Game, draws: Draws, distance: Distance, rng: np.random.Generator, threads: int
) -> Array:
    """[draw, statistic]: of a second wave that is simulated at each draw."""

    def run(batch: _Batch) -> Array:
        statistics = []
        for theta, rounds in zip(batch.draws.theta, batch.draws.rounds, strict=True):
            links = simulate(game, theta, int(rounds), batch.rng)
            statistics.append(distance.statistics(links))
        return np.array(statistics)

    batch_count = math.ceil(len(draws) / _BATCH)
    members = np.array_split(np.arange(len(draws)), batch_count)
    streams = rng.spawn(batch_count)
    batches = [_Batch(draws.select(which), stream) for which, stream in zip(members, streams, strict=True)]
    return np.concatenate(list(in_parallel(run, batches, threads, progress="ABC")))


def _accept(distances: Array, share: float, kernel: str, rng: np.random.Generator) -> tuple[Array, float]:
    """Whether each draw is accepted, and the ε at which this share is expected to be.

    The sharp kernel is 1(distance ≤ ε), as in the paper's Algorithm 1. The smooth one is φ(distance / ε) / φ(0), as in
    its section 5.
    """
    quantile = float(np.quantile(distances, share))
    if kernel == "sharp" or quantile == 0:
        return distances <= quantile, quantile

    def chances(tolerance: float) -> Array:
        return np.exp(-0.5 * (distances / tolerance) ** 2)

    def excess(tolerance: float) -> float:
        return chances(tolerance).mean() - share

    tolerance = optimize.brentq(excess, quantile * (1 / _BRACKET), distances.max() * _BRACKET)
    return rng.random(len(distances)) < chances(tolerance), tolerance
