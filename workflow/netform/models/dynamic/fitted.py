"""Panels simulated at the user's estimates, from each group's first wave, among the pairs that ever linked."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import optimize

from netform.models.dynamic.settings import TERMS, StableNeighborhoodLogit
from netform.models.dynamic.simulate import next_wave
from netform.models.dynamic.stable_dyads import stable_dyads
from netform.models.dynamic.stable_logit import stable_logit
from netform.models.fitting.newton import expit
from netform.models.fitting.results import Context, Replication, fitted_truth
from netform.networks.adjacency import neighbours, shared_friends
from netform.networks.network import Array, Network, distinct, key_pairs, pair_keys


def _pair_effects(waves: list[Network], theta: tuple[float, float]) -> tuple[Array, Array]:
    """Each pair's effect is the one at which it would link as often as it did, kept finite by half a wave each way."""
    size = waves[0].size
    keys = distinct(np.concatenate([pair_keys(wave.links, size) for wave in waves]))
    pairs, linked = key_pairs(keys, size), np.array([np.isin(keys, pair_keys(wave.links, size)) for wave in waves])
    index = theta[0] * linked[:-1] + theta[1] * np.array(
        [shared_friends(neighbours(size, wave.links), pairs) for wave in waves[:-1]]
    )
    share, reach = (linked[1:].sum(axis=0) + 0.5) / len(waves), np.abs(index).max(initial=0) + 20
    low, high = np.full((2, len(pairs)), [[-reach], [reach]])
    for _ in range(40):
        too_low = expit(index + (middle := (low + high) / 2)).mean(axis=0) < share
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    total = np.clip(linked[1:].sum(), 0.5, index.size - 0.5)
    return pairs, low + optimize.brentq(lambda shift: expit(index + low + shift).sum() - total, -3 * reach, 3 * reach)


def replicator(
    settings: StableNeighborhoodLogit, context: Context, coefficients: pd.DataFrame
) -> Callable[[np.random.Generator], Replication]:
    truth, panel = fitted_truth(coefficients), context.panel
    theta = truth[TERMS[0]], truth[TERMS[1]]
    groups = [[panel.network(group, period) for period in periods] for group, periods in panel.periods.items()]
    calibrated = [
        (waves, *_pair_effects(waves, theta)) for waves in groups if len(waves) > 3 and any(len(w.links) for w in waves)
    ]

    def replicate(rng: np.random.Generator) -> Replication:
        found, dyads = [], []
        for number, (waves, pairs, effects) in enumerate(calibrated):
            size, simulated = waves[0].size, waves[:1]
            linked = np.isin(pair_keys(pairs, size), pair_keys(waves[0].links, size))
            for wave in waves[1:]:
                linked = next_wave(size, pairs, linked, rng.logistic(size=len(pairs)) - effects, theta) & wave.present[
                    pairs
                ].all(axis=1)
                simulated.append(replace(wave, links=pairs[linked]))
            own = [stable_dyads(simulated[first : first + 4]) for first in range(len(waves) - 3)]
            found += own
            dyads += [pair_keys(each.pairs, size) * len(calibrated) + number for each in own]
        x, outcome = (np.concatenate([getattr(each, name) for each in found]) for name in ("x", "outcome"))
        clusters = np.unique(np.concatenate(dyads), return_inverse=True)[1] if len(found) > len(calibrated) else None
        estimates = {
            "stable_neighborhood_logit": stable_logit(x, outcome, clusters),
            "stable_neighborhood_firth": stable_logit(x, outcome, clusters, True, True),
        }
        return Replication(truth, estimates, {"stable_dyads": len(x)})

    return replicate
