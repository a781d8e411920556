"""Panels on a random geometric graph (Graham 2016, section 4): only pairs that live close can ever link."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from netform.base.arrays import Array
from netform.base.limits import require_memory
from netform.networks.adjacency import neighbours, shared_friends
from netform.networks.network import Network, key_pairs, pair_keys

_FIRST_LINK_CHANCE = 0.75  # of a near pair, from the paper
_NEAR_EFFECT = math.log(_FIRST_LINK_CHANCE / (1 - _FIRST_LINK_CHANCE))  # its A_ij; that of any other is −∞
_BYTES_A_LINK = 100  # a rough allowance


class Theta(NamedTuple):
    """Each is a number, or one for each of the pairs that can link."""

    state_dependence: float | Array  # β
    transitivity: float | Array  # γ


def theta_of_pairs(coefficients: Array, traits: Array) -> Theta:
    """From the coefficients in the order of `terms_with`, and `traits[pair, trait]`."""
    by_trait = np.reshape(coefficients, (-1, 2))
    return Theta(*(by_trait[0] + traits @ by_trait[1:]).T)


def near_pairs(size: int, degree: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """Points on a square of area `size`, and the pairs close enough for the first wave to have this mean degree."""
    task = f"a panel of {size:,} agents of degree {degree:g}"
    require_memory(_BYTES_A_LINK * size * min(degree, size), task, "Lower either.")
    points = rng.uniform(0, math.sqrt(size), (size, 2))
    radius = math.sqrt(degree / (_FIRST_LINK_CHANCE * math.pi))  # since about π·radius² others are that close
    pairs = KDTree(points, balanced_tree=False, compact_nodes=False).query_pairs(radius, output_type="ndarray")
    return points, key_pairs(np.sort(pair_keys(pairs, size)), size)


def lagged_index(size: int, pairs: Array, linked: Array, theta: Theta) -> Array:
    """β·D_ij + γ·R_ij for each of the pairs that can link, given which of them are linked."""
    beta, gamma = theta
    graph = neighbours(size, pairs.compress(linked, axis=0))
    return beta * linked + gamma * shared_friends(graph, pairs)


def next_wave(size: int, pairs: Array, linked: Array, thresholds: Array, theta: Theta) -> Array:
    """Which pairs link by the paper's equation 2, given last wave's links and each pair's threshold U − A."""
    return lagged_index(size, pairs, linked, theta) >= thresholds


def simulate_panel(
    size: int, pairs: Array, waves: int, theta: Theta, rng: np.random.Generator, turnover: float = 0.0
) -> list[Network]:
    """A share `turnover` of the agents enters late, and independently the same share leaves early."""
    enters = np.zeros(size, int)
    leaves = np.full(size, waves)
    if turnover:
        enters = np.where(rng.random(size) < turnover, rng.integers(1, waves, size), enters)
        leaves = np.where(rng.random(size) < turnover, rng.integers(1, waves, size), leaves)
    networks = []
    linked = np.zeros(len(pairs), bool)  # so that wave 0 is 1(A − U ≥ 0)
    for wave in range(waves):
        linked = next_wave(size, pairs, linked, rng.logistic(size=len(pairs)) - _NEAR_EFFECT, theta)
        present = (enters <= wave) & (wave < leaves)
        if turnover:
            linked &= present[pairs].all(axis=1)
        networks.append(Network(size, pairs.compress(linked, axis=0), absent=np.flatnonzero(~present), wave=wave))
    return networks
