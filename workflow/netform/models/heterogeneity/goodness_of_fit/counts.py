"""Draws networks pair by pair, and counts their degrees, shared friends and distances.

The slow twin is `counts_in` in tests/reference/goodness_of_fit.py.
"""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.descriptives.distances import reached_by_distance
from netform.networks.adjacency import neighbours, shared_friends

_UNIFORMS_AT_A_TIME = 1_000_000


class Chances(NamedTuple):
    """Of one network. A pair that was not observed has none. If links are undirected, `both` equals `of_arc`."""

    of_arc: Array  # [i, j]: Pr(i → j)
    of_both: Array  # [i, j]: Pr(i → j and j → i)


class Counts(NamedTuple):
    """Each is [draw, level], but for the last two, which are [draw]. A link is a pair with an arc either way."""

    out_degree: Array  # agents
    in_degree: Array
    shared_friends: Array  # links
    distance: Array  # ordered pairs; level 0 has those with no path
    two_stars: Array  # Σ d(d − 1)/2
    mutual: Array  # pairs with both arcs


def no_counts(draws: int, levels: int) -> Counts:
    out_degree, in_degree, shared, distance = np.zeros((4, draws, levels), np.int64)
    two_stars, mutual = np.zeros((2, draws), np.int64)
    return Counts(out_degree, in_degree, shared, distance, two_stars, mutual)


def add_draws(chances: Chances, rng: np.random.Generator, counts: Counts) -> None:
    """Draw the network once for each row of the counts, and add to that row."""
    pairs = math.comb(len(chances.of_arc), 2)
    draws = len(counts.mutual)
    at_a_time = max(_UNIFORMS_AT_A_TIME // max(pairs, 1), 1)
    for first in range(0, draws, at_a_time):
        _add_draws(chances, rng.random((min(at_a_time, draws - first), pairs)), counts, first)


@kernel
def _add_draws(chances: Chances, uniforms: Array, counts: Counts, first_draw: int) -> None:
    """`uniforms[row, pair]` decide the draws from that one on."""
    size = len(chances.of_arc)
    room = np.empty((uniforms.shape[1], 2), np.int32)
    for row in range(len(uniforms)):
        draw = first_draw + row
        sent = np.zeros(size, np.int64)
        received = np.zeros(size, np.int64)
        pair = 0
        found = 0
        for i in range(size):
            for j in range(i + 1, size):
                # One uniform number picks the pair's state. From 0 up, they are: both arcs, i → j, j → i, and none.
                uniform = uniforms[row, pair]
                pair += 1
                both = chances.of_both[i, j]
                outward = chances.of_arc[i, j]
                if uniform >= outward + chances.of_arc[j, i] - both:
                    continue
                if uniform < outward:
                    sent[i] += 1
                    received[j] += 1
                if uniform < both or uniform >= outward:
                    sent[j] += 1
                    received[i] += 1
                if uniform < both:
                    counts.mutual[draw] += 1
                room[found, 0], room[found, 1] = i, j
                found += 1

        links = room[:found]
        graph = neighbours(size, links)
        for agent in range(size):
            counts.out_degree[draw, sent[agent]] += 1
            counts.in_degree[draw, received[agent]] += 1
            degree = graph.starts[agent + 1] - graph.starts[agent]
            counts.two_stars[draw] += degree * (degree - 1) // 2
        for shared in shared_friends(graph, links):
            counts.shared_friends[draw, shared] += 1
        counts.distance[draw, 0] += size * (size - 1)
        for distance, pairs in enumerate(reached_by_distance(graph, np.arange(size))):
            counts.distance[draw, distance] += pairs
            counts.distance[draw, 0] -= pairs
