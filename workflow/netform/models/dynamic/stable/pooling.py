"""The stable dyads of a simulated panel, pooled over its groups and windows without the cost of a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.models.dynamic.settings import TERMS
from netform.models.dynamic.stable.stable_dyads import WINDOW, StableDyads, stable_dyads
from netform.models.dynamic.stable.stable_logit import Groups, stable_logit
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates
from netform.networks.network import Network, pair_keys


@dataclass(frozen=True)
class Pooled:
    x: Array
    outcome: Array
    dyads: Array | None  # each row's, if some group has several windows
    groups: Array  # the name of each row's
    terms: Sequence[str]

    def fit(self, firth: bool = False, profile: bool = False, clustering: Clustering | None = None) -> Estimates:
        groups = Groups(self.groups, clustering) if clustering else None
        return stable_logit(self.x, self.outcome, self.dyads, firth, profile, groups, self.terms)


def pooled_stable_dyads(
    groups: Sequence[Sequence[Network]],
    narrow: Callable[[Sequence[Network], StableDyads], StableDyads] | None = None,
    terms: Sequence[str] = TERMS,
) -> Pooled:
    """Each group has four or more waves. `narrow(window, found)` may select dyads, and add the x of further terms."""
    windows = []
    keys = []  # that tell every dyad of every group apart
    names = []
    for number, waves in enumerate(groups):
        for first in range(len(waves) - WINDOW + 1):
            window = waves[first : first + WINDOW]
            found = narrow(window, stable_dyads(window)) if narrow else stable_dyads(window)
            windows.append(found)
            names.append(np.full(len(found.pairs), waves[0].group))
            keys.append(pair_keys(found.pairs, waves[0].size) * len(groups) + number)
    dyads = None
    if len(windows) > len(groups):
        _, dyads = np.unique(np.concatenate(keys), return_inverse=True)
    x = np.concatenate([found.x for found in windows])
    return Pooled(x, np.concatenate([found.outcome for found in windows]), dyads, np.concatenate(names), terms)
