"""Panels simulated at the user's estimates, from each group's first wave, among the pairs that ever linked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import optimize

from netform.base.arrays import Array, distinct
from netform.models.dynamic.settings import StableNeighborhoodLogit
from netform.models.dynamic.simulate import Theta, lagged_index, next_wave, theta_of_pairs
from netform.models.dynamic.stable.pooling import pooled_stable_dyads
from netform.models.dynamic.stable.specification import Specification
from netform.models.dynamic.stable.stable_dyads import WINDOW, StableDyads
from netform.models.fitting.clusters import clustering_of
from netform.models.fitting.estimates import fitted_truth
from netform.models.fitting.logit import expit
from netform.models.fitting.results import Context, Replicate, Replication
from netform.networks.network import Network, key_pairs, pair_keys

_CERTAIN = 20  # log odds at which a link is as good as certain
_BISECTIONS = 40  # they narrow an effect to about ten decimals


@dataclass(frozen=True)
class _Group:
    waves: list[Network]  # as observed
    pairs: Array  # that ever linked
    linked_at_first: Array  # [pair]
    effects: Array  # [pair]: A_ij
    theta: Theta  # of those pairs

    def simulate(self, rng: np.random.Generator) -> list[Network]:
        """The same agents are absent, and the same pairs unobserved, as in the data."""
        simulated = [self.waves[0]]
        linked = self.linked_at_first
        for wave in self.waves[1:]:
            thresholds = rng.logistic(size=len(self.pairs)) - self.effects
            linked = next_wave(wave.size, self.pairs, linked, thresholds, self.theta)
            linked &= wave.present[self.pairs].all(axis=1)
            simulated.append(replace(wave, links=self.pairs[linked]))
        return simulated


def replicator(settings: StableNeighborhoodLogit, context: Context, coefficients: pd.DataFrame) -> Replicate:
    truth = fitted_truth(coefficients)
    specification = Specification(context.panel, settings.conditions, settings.interact)
    groups = []
    for group, periods in context.panel.periods.items():
        waves = [context.panel.network(group, period) for period in periods]
        if len(waves) >= WINDOW and any(len(wave.links) for wave in waves):
            groups.append(_calibrated(waves, specification, truth))
    clustering = clustering_of(context.panel, settings.cluster) if settings.cluster else None

    def narrow(window: Sequence[Network], found: StableDyads) -> StableDyads:
        return specification.narrowed(window, found).found

    def replicate(rng: np.random.Generator) -> Replication:
        stable = pooled_stable_dyads([group.simulate(rng) for group in groups], narrow, specification.terms)
        estimates = {
            "stable_neighborhood_logit": stable.fit(clustering=clustering),
            "stable_neighborhood_firth": stable.fit(firth=True, profile=True, clustering=clustering),
        }
        if clustering:
            estimates = {f"{name}_clustered": found for name, found in estimates.items()}
        return Replication(truth, estimates, {"stable_dyads": len(stable.x)})

    return replicate


def _calibrated(waves: list[Network], specification: Specification, truth: dict[str, float]) -> _Group:
    """All pairs are simulated, selected or not. A trait that is missing counts as zero."""
    size = waves[0].size
    keys_by_wave = [pair_keys(wave.links, size) for wave in waves]
    keys = distinct(np.concatenate(keys_by_wave))
    pairs = key_pairs(keys, size)
    traits = np.nan_to_num(specification.traits_of(waves, pairs))
    theta = theta_of_pairs(np.array([truth[term] for term in specification.terms]), traits)
    linked = np.array([np.isin(keys, own) for own in keys_by_wave])  # [wave, pair]
    index = np.array([lagged_index(size, pairs, before, theta) for before in linked[:-1]])
    return _Group(waves, pairs, linked[0], _pair_effects(index, linked[1:]), theta)


def _pair_effects(index: Array, linked: Array) -> Array:
    """From β·D + γ·R before each later wave, and the links in it. Both are [wave, pair].

    Each pair's effect is the one at which it would link as often as it did, kept finite by adding half a wave each
    way. One shift of them all then restores the total number of links.
    """
    share_linked = (linked.sum(axis=0) + 0.5) / (len(linked) + 1)
    reach = np.abs(index).max(initial=0) + _CERTAIN
    low = np.full(len(share_linked), -reach)
    high = np.full(len(share_linked), reach)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        too_low = expit(index + middle).mean(axis=0) < share_linked
        low = np.where(too_low, middle, low)
        high = np.where(too_low, high, middle)
    effects = low

    links = np.clip(linked.sum(), 0.5, linked.size - 0.5)
    shift = optimize.brentq(lambda shift: expit(index + effects + shift).sum() - links, -3 * reach, 3 * reach)
    return effects + shift
