"""The stable dyads of a simulated panel, pooled over its groups and windows without the cost of a table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.models.dynamic.stable.stable_dyads import in_each_window
from netform.models.dynamic.stable.stable_logit import stable_logit
from netform.models.fitting.estimates import Estimates
from netform.networks.network import Network, pair_keys


@dataclass(frozen=True)
class Pooled:
    x: Array
    outcome: Array
    clusters: Array | None  # each row's dyad, if some group has several windows

    def fit(self, firth: bool = False, profile: bool = False) -> Estimates:
        return stable_logit(self.x, self.outcome, self.clusters, firth, profile)


def pooled_stable_dyads(groups: Sequence[Sequence[Network]]) -> Pooled:
    """Each group has four or more waves."""
    windows = []
    keys = []  # that tell every dyad of every group apart
    for number, waves in enumerate(groups):
        for found in in_each_window(waves):
            windows.append(found)
            keys.append(pair_keys(found.pairs, waves[0].size) * len(groups) + number)
    clusters = None
    if len(windows) > len(groups):
        _, clusters = np.unique(np.concatenate(keys), return_inverse=True)
    x = np.concatenate([found.x for found in windows])
    return Pooled(x, np.concatenate([found.outcome for found in windows]), clusters)
