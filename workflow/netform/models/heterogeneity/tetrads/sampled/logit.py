"""The tetrad logit on the cycles that `ring` draws. ../logit.py defines the model and the notation.

The estimate maximises Σ log p / π over those cycles, where π is the chance of drawing each. Over all shuffles, that
averages to the criterion of the exact fit, however the networks differ in size. The method is ours.
The slow twin is `sampled_logit` in tests/reference/sampled.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.jackknife import jackknife, with_clusters
from netform.models.fitting.optimum import Optimum
from netform.models.heterogeneity.centring import ABSORBED, centred
from netform.models.heterogeneity.recurring import BY_PAIR
from netform.models.heterogeneity.tetrads.sampled.draws import shuffled
from netform.models.heterogeneity.tetrads.sampled.ring import draw_counts, rings_of
from netform.models.heterogeneity.tetrads.sampled.sums import Drawn, drawn_at, least_chance_at
from netform.models.heterogeneity.tetrads.sampled.variance import meat_of
from netform.models.heterogeneity.tetrads.search import derivatives_by_group, maximum, task_count, warm_start
from netform.models.terms.account import wave_count
from netform.models.terms.samples import Sample

SIMULATION_ERROR = "simulation_error"
METHOD = "dyadic sandwich for sampled terms"
_MANY_CYCLES = 10_000  # a rule of thumb
_NO_CYCLE = "no two links that were drawn could be rewired"
_ABSORBED_OR_HELD = "the agents' own effects absorb it, or it does not vary among near partners"


@dataclass(frozen=True)
class SampledFit:
    reach: int  # R
    estimates: Estimates
    cycles: int  # that were drawn
    telling_pairs: Array  # [term]: how many pairs of links carry its score, in effect: (Σ S²)² / Σ S⁴
    may_lack_cycles: bool  # whether some term has no number, and more cycles might give it one

    @property
    def simulation_error(self) -> Array:
        return np.asarray(self.estimates.columns[SIMULATION_ERROR])

    @property
    def shares_of_sampling(self) -> Array:
        """[term]: that, over the standard error."""
        return self.simulation_error / self.estimates.std_error


class Sampler:
    """One shuffle of each network's links. It can be fitted at any R, and a larger one keeps a smaller one's draws."""

    def __init__(
        self, samples: Sequence[Sample], rng: np.random.Generator, cells: Sequence[Array] | None = None
    ) -> None:
        """`cells` has an array for each network, as `rings_of` takes it."""
        self.samples = [centred(sample) for sample in samples]  # as in the exact fit
        self.has_cells = cells is not None
        self.networks = [
            shuffled(sample, rings_of(sample, rng, None if cells is None else cells[number]))
            for number, sample in enumerate(self.samples)
        ]

    def draws(self, reach: int) -> int:
        return sum(int(draw_counts(network.rings, reach).sum()) for network in self.networks)

    @property
    def whole_reach(self) -> int:
        """The least R at which every link has all the others in its ring as partners."""
        return max(int(np.diff(network.rings.starts).max()) for network in self.networks) // 2

    @property
    def largest_degree(self) -> int:
        return max(int(np.bincount(network.rings.ends.ravel()).max(initial=0)) for network in self.networks)

    @property
    def links_without_a_partner(self) -> int:
        return sum(int((np.diff(network.rings.starts) == 1).sum()) for network in self.networks)

    def optimum(self, reach: int, threads: int, start: Array | None = None) -> Optimum:
        networks = drawn_at(reach, self.networks)
        total_weight = sum(network.total_weight for network in networks)
        if start is None:
            zero = np.zeros(len(self.samples[0].dyads.kinds))
            start = warm_start(networks, zero, total_weight, threads)
        return maximum(networks, start, total_weight, threads)

    def fit(
        self,
        reach: int,
        terms: Sequence[str],
        threads: int = 1,
        clustering: Clustering | None = None,
        start: Array | None = None,
    ) -> SampledFit:
        reach = min(reach, max(self.whole_reach, 1))
        networks = drawn_at(reach, self.networks)
        if task_count(networks, np.zeros(len(terms))) == 0:
            return _no_fit(reach, terms)
        optimum = self.optimum(reach, threads, start)
        meat = meat_of(self.samples, networks, optimum.beta, threads)
        squares = meat.squares
        if squares.cycles == 0:
            return _no_fit(reach, terms)

        estimates = replace(
            optimum.estimates(terms, optimum.sandwich(meat.whole), _ABSORBED_OR_HELD if self.has_cells else ABSORBED),
            method=f"{METHOD}, {BY_PAIR}" if wave_count(self.samples) > 1 else METHOD,
            criterion=squares.criterion / least_chance_at(reach, self.networks) if optimum.converged else None,
        )
        # A term that is flat in many cycles is absorbed. Any other lack of a number may be down to the draw.
        is_absorbed = optimum.unidentified.diagonal() & (squares.cycles >= _MANY_CYCLES)
        may_lack_cycles = bool((~estimates.ok & ~is_absorbed).any())
        if clustering:
            estimates = self._clustered(estimates, clustering, networks, optimum, threads)
        of_sampling = np.maximum(optimum.sandwich(meat.of_sampling).diagonal(), 0)  # a difference, like the meat
        error = np.where(estimates.ok, np.sqrt(of_sampling), np.nan)
        estimates = replace(estimates, columns={**estimates.columns, SIMULATION_ERROR: error})
        with np.errstate(invalid="ignore", divide="ignore"):  # NaN for a term that has no score
            telling_pairs = squares.by_pair.diagonal() ** 2 / squares.fourth_powers
        return SampledFit(reach, estimates, round(squares.cycles), telling_pairs, may_lack_cycles)

    def _clustered(
        self, estimates: Estimates, clustering: Clustering, networks: Sequence[Drawn], optimum: Optimum, threads: int
    ) -> Estimates:
        """Each group has its own shuffle, so the differences between groups take in the sampling."""
        by_group = derivatives_by_group(self.samples, networks, optimum.beta, threads)
        return with_clusters(estimates, jackknife(clustering, optimum, by_group))


def _no_fit(reach: int, terms: Sequence[str]) -> SampledFit:
    blank = np.full(len(terms), np.nan)
    estimates = replace(no_estimates(terms, _NO_CYCLE), columns={SIMULATION_ERROR: blank})
    return SampledFit(reach, estimates, 0, blank, may_lack_cycles=True)
