"""A small part of one window to draw: a few stable dyads and the agents nearest to them. It has no ids."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array, marked
from netform.networks.network import Network, Wave, pairs_among

# About what a drawing can show legibly.
_MOST_AGENTS = 200
_CENTRAL_DYADS = 10
_STEPS_AROUND = 3


@dataclass(frozen=True)
class Illustration:
    """illustration.json. The agents that are drawn are numbered from 0."""

    agents: int
    of: int  # the network's size
    group: str
    waves: list[Wave]
    links: list[list[list[int]]]  # [wave]: pairs
    stable: list[list[int]]  # pairs


def illustration_of(window: Sequence[Network], stable: Array, x: Array) -> Illustration:
    """`stable` and `x` are the window's stable pairs and their regressors."""
    size = window[0].size
    stable = stable[np.argsort(-np.count_nonzero(x, axis=1), kind="stable")]  # the most informative first
    links = np.concatenate([network.links for network in window])
    is_drawn = marked(size, links.ravel())
    if is_drawn.sum() > _MOST_AGENTS:
        is_drawn = marked(size, _nearest_first(size, links, stable[:_CENTRAL_DYADS].ravel())[:_MOST_AGENTS])
    return Illustration(
        agents=int(is_drawn.sum()),
        of=size,
        group=window[0].group,
        waves=[network.wave for network in window],
        links=[pairs_among(is_drawn, network.links).tolist() for network in window],
        stable=pairs_among(is_drawn, stable).tolist(),
    )


def _nearest_first(size: int, links: Array, centre: Array) -> Array:
    agents = centre
    for _ in range(_STEPS_AROUND):
        is_reached = marked(size, agents)
        leading_out = links[is_reached[links[:, 0]] != is_reached[links[:, 1]]]
        agents = pd.unique(np.append(agents, leading_out))
    return agents
