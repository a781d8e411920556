"""Panels on a random geometric graph (Graham 2016, section 4): only pairs that live close can ever link."""

import math

import numpy as np
from scipy.spatial import KDTree

from netform.base.limits import require_memory
from netform.networks.adjacency import neighbours, shared_friends
from netform.networks.network import Array, Network, key_pairs, pair_keys

NEAR_EFFECT = math.log(3)


def near_pairs(size: int, degree: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """Points on a square of area `size`, and the pairs close enough for the first wave to have this mean degree."""
    require_memory(100 * size * min(degree, size), f"a panel of {size:,} agents of degree {degree:g}", "Lower either.")
    points = rng.uniform(0, math.sqrt(size), (size, 2))
    tree = KDTree(points, balanced_tree=False, compact_nodes=False)
    pairs = tree.query_pairs(math.sqrt(degree / (0.75 * math.pi)), output_type="ndarray")
    return points, key_pairs(np.sort(pair_keys(pairs, size)), size)


def next_wave(size: int, pairs: Array, linked: Array, thresholds: Array, theta: tuple[float, float]) -> Array:
    """Which pairs link, given last wave's links and each pair's U − A."""
    shared = shared_friends(neighbours(size, pairs.compress(linked, axis=0)), pairs)
    return theta[0] * linked + theta[1] * shared >= thresholds


def simulate_panel(
    size: int, pairs: Array, waves: int, theta: tuple[float, float], rng: np.random.Generator, turnover: float = 0.0
) -> list[Network]:
    """A share `turnover` of the agents enters late, and independently the same share leaves early."""
    enters, leaves = np.zeros(size, int), np.full(size, waves)
    if turnover:
        enters, leaves = (
            np.where(rng.random(size) < turnover, rng.integers(1, waves, size), stay) for stay in (0, waves)
        )
    networks, linked = [], np.zeros(len(pairs), bool)
    for wave in range(waves):
        linked = next_wave(size, pairs, linked, rng.logistic(size=len(pairs)) - NEAR_EFFECT, theta)
        present = (enters <= wave) & (wave < leaves)
        if turnover:
            linked &= present[pairs].all(axis=1)
        networks.append(Network(size, pairs.compress(linked, axis=0), absent=np.flatnonzero(~present), wave=wave))
    return networks
