"""Path lengths in an undirected network (Graham 2014, section 1). M_ij is the length of the shortest path from i to j.

    mean distance     = the mean of M_ij over the pairs in the largest component         equation 9
    harmonic distance = 1 / the mean of 1 / M_ij over all pairs                          equation 10
    diameter          = the longest finite M_ij

The survey's diameter is infinite if there are several components. It finds M from powers of D; here it comes from
breadth-first searches, 64 at a time. SciPy's `shortest_path` would run them one by one, and keep every M_ij.
The tests' twin is igraph's `path_length_hist`.
"""

import math
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.base.threads import in_parallel
from netform.descriptives.summary import ratio
from netform.networks.adjacency import Neighbours, component_labels, neighbours

_WORD = 64  # bits, and so the searches that run at once

# How the sources are shared among threads. These are rules of thumb.
_SOURCES_A_TASK = 8 * _WORD
_TASKS_FOR_A_SAMPLE = 2

_SEED = 0  # of the sampled sources, so that descriptives do not depend on the study's seed

# The columns of `reached`. They are side by side so that a node's two words are fetched from memory together.
_EARLIER = 0
_NOW = 1


@dataclass(frozen=True)
class Distances:
    size: int
    giant: Array  # [distance]: pairs in the largest component
    pairs: Array  # [distance]: all connected pairs
    component_sizes: Array
    sources: int | None  # how many were sampled, or None if all were used

    def statistics(self) -> dict[str, float]:
        """By the names of their columns in summary.parquet."""
        diameter = len(self.pairs) - 1
        lengths = np.arange(1, diameter + 1)
        total_in_giant = float(self.giant[1:] @ lengths)
        total_of_inverses = (self.pairs[1:] / lengths).sum()  # a pair with no path adds 1 / ∞ = 0
        return {
            "components": len(self.component_sizes),
            "mean_distance": ratio(total_in_giant, self.giant.sum()),
            "harmonic_distance": ratio(math.comb(self.size, 2), total_of_inverses),
            "diameter": diameter,
        }


def distances(size: int, links: Array, threads: int = 1, sampled: int | None = None) -> Distances:
    """With `sampled`, they are estimated from that many sources in the largest component, and as many outside it."""
    graph = neighbours(size, links)
    labels = component_labels(size, links)
    nodes_by_label = np.bincount(labels, minlength=1)
    is_in_giant = labels == nodes_by_label.argmax()
    has_a_link = nodes_by_label[labels] > 1
    giant_nodes = np.flatnonzero(is_in_giant)
    other_nodes = np.flatnonzero(~is_in_giant & has_a_link)

    rng = np.random.default_rng(_SEED)
    giant_sources = _sources_among(giant_nodes, graph, sampled, rng)
    other_sources = _sources_among(other_nodes, graph, sampled, rng)
    giant_pairs = _pairs_by_distance(graph, giant_sources, len(giant_nodes), threads)
    other_pairs = _pairs_by_distance(graph, other_sources, len(other_nodes), threads)
    all_pairs = _added(giant_pairs, other_pairs)

    sources = len(giant_sources) + len(other_sources)
    is_exact = sources == len(giant_nodes) + len(other_nodes)
    return Distances(
        size=size,
        giant=_added(giant_pairs, np.zeros(len(all_pairs))),  # as long as the other
        pairs=all_pairs,
        component_sizes=nodes_by_label[nodes_by_label > 0],
        sources=None if is_exact else sources,
    )


def _sources_among(nodes: Array, graph: Neighbours, sampled: int | None, rng: np.random.Generator) -> Array:
    if sampled and sampled < len(nodes):
        return rng.choice(nodes, sampled, replace=False)
    return _in_clumps(graph, nodes)


def _pairs_by_distance(graph: Neighbours, sources: Array, nodes: int, threads: int) -> Array:
    """[distance]: the pairs within some whole components, which have this many nodes, from these sources in them."""
    pairs = np.zeros(1)
    if nodes == 0:
        return pairs
    if len(sources) == nodes:
        tasks = [sources[first : first + _SOURCES_A_TASK] for first in range(0, nodes, _SOURCES_A_TASK)]
    else:
        tasks = np.array_split(sources, _TASKS_FOR_A_SAMPLE)
    # Each source stands for nodes / sources of them, and each pair is found from both its ends.
    weight = nodes / len(sources) / 2
    for reached in in_parallel(lambda task: reached_by_distance(graph, task), tasks, threads, "Distances"):
        pairs = _added(pairs, weight * reached)
    return pairs


def _added(one: Array, other: Array) -> Array:
    """The sum of two arrays, of which the shorter goes on with zeros."""
    total = np.zeros(max(len(one), len(other)))
    total[: len(one)] += one
    total[: len(other)] += other
    return total


@kernel
def reached_by_distance(graph: Neighbours, sources: Array) -> Array:
    """[distance]: how many pairs of a source and a node are that far apart, up to the longest distance.

    A word stands for a set of sources, with one bit for each. So `|` is a union, and `a & ~b` is a less b.
    A conversion to an unsigned type changes no value: it only spares numba its check for a negative index.
    """
    starts, friends = graph
    size = len(starts) - 1
    counts = np.zeros(size + 1, np.int64)
    longest = 0
    frontier = np.empty(size + 1, np.uint32)  # [place]: a node that some source reached in the last step
    arrivals = np.empty(size, np.uint64)  # [place]: the sources that did
    next_frontier = np.empty(size + 1, np.uint32)

    for first in range(0, len(sources), _WORD):
        reached = np.zeros((size, 2), np.uint64)  # [node]: the sources that got there _EARLIER, and in the step _NOW
        frontier_size = min(_WORD, len(sources) - first)
        for bit in range(frontier_size):
            source = sources[first + bit]
            frontier[bit] = source
            arrivals[bit] = np.uint64(1) << np.uint64(bit)
            reached[source, _EARLIER] = arrivals[bit]

        distance = 0
        while frontier_size > 0:
            distance += 1
            # 1. Each node of the frontier passes its arrivals on to the friends that they have not reached.
            found = 0
            for place in range(frontier_size):
                node = frontier[place]
                for slot in range(starts[node], starts[node + 1]):
                    friend = np.uint32(friends[np.uint64(slot)])
                    fresh = arrivals[place] & ~reached[friend, _EARLIER]
                    joins_frontier = (fresh != 0) & (reached[friend, _NOW] == 0)
                    # Every friend is written down, and kept only if it joins. That is faster than an `if`.
                    next_frontier[found] = friend
                    found += joins_frontier
                    reached[friend, _NOW] |= fresh

            # 2. Those friends are counted, and become the frontier.
            for place in range(found):
                node = next_frontier[place]
                frontier[place] = node
                arrivals[place] = reached[node, _NOW]
                reached[node, _EARLIER] |= arrivals[place]
                reached[node, _NOW] = 0
                counts[distance] += _count_bits(arrivals[place])
            frontier_size = found
            if found > 0:
                longest = max(longest, distance)
    return counts[: longest + 1].copy()


@kernel
def _count_bits(word: np.uint64) -> np.int64:
    """`np.bitwise_count`, which numba lacks. It counts within each 2 bits, each 4 and each 8, and adds the bytes."""
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56))


@kernel
def _in_clumps(graph: Neighbours, nodes: Array) -> Array:
    """The nodes of some whole components, ordered so that each word's sources lie close and share most of their search.

    A clump grows by breadth-first search from a seed, until it fills the word or has no neighbour left.
    """
    starts, friends = graph
    order = np.empty(len(nodes), np.int64)
    is_placed = np.zeros(len(starts), np.bool_)  # [node]
    placed = 0
    for seed in nodes:
        if is_placed[seed]:
            continue
        end_of_word = (placed // _WORD + 1) * _WORD
        searched = placed  # the first place in `order` whose node's friends are still to be added
        order[placed] = seed
        is_placed[seed] = True
        placed += 1
        while searched < placed < end_of_word:
            node = order[searched]
            for friend in friends[starts[node] : starts[node + 1]]:
                if placed < end_of_word and not is_placed[friend]:
                    order[placed] = friend
                    is_placed[friend] = True
                    placed += 1
            searched += 1
    return order
