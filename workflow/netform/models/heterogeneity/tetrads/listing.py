"""Count and list the cycles, one pair of links at a time. `logit` defines the notation.

This is the plainest of the kernels that find cycles. Its slow twin is `cycles` in tests/reference/tetrads.py.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.base.threads import in_parallel
from netform.models.heterogeneity.tetrads.arcs import Graph, graph_of
from netform.models.terms.dyads import NO_LINK, UNOBSERVED, fill_row
from netform.models.terms.samples import Sample

_ANCHORS_A_TASK = 50


@dataclass(frozen=True)
class CycleCount:
    cycles: int
    tetrads: int  # the sets of four agents that have a cycle; it has this meaning only if links are undirected


class Listed(NamedTuple):
    agents: Array  # [cycle, 4]: i, j, k and l, numbered as in the network
    x: Array  # [cycle, term]
    weights: Array | None = None  # [cycle], if they are a sample


def count_cycles(sample: Sample, threads: int = 1) -> CycleCount:
    graph = graph_of(sample.dyads, sample.directed)

    def count(anchors: Array) -> tuple[int, int]:
        return _visit(graph, anchors, np.empty((0, 4), np.int32), np.empty((0, 0)))

    anchor_sets = np.array_split(np.arange(sample.size), 1 + sample.size // _ANCHORS_A_TASK)
    cycles, sharing = np.sum(list(in_parallel(count, anchor_sets, threads, "Counting tetrads")), axis=0).tolist()
    # A tetrad has at most two cycles, and then both are counted as sharing it.
    return CycleCount(cycles, tetrads=cycles - sharing // 2)


def list_cycles(sample: Sample, count: int) -> Listed:
    """`count` is how many there are, or 0."""
    agents = np.empty((count, 4), np.int32)
    x = np.empty((count, len(sample.dyads.kinds)))
    if count:
        _visit(graph_of(sample.dyads, sample.directed), np.arange(sample.size), agents, x)
    return Listed(sample.nodes[agents], x)


@kernel
def _visit(graph: Graph, anchors: Array, agents: Array, x: Array) -> tuple[int, int]:
    """Count the cycles whose agent i is an anchor, and those among them that share their four agents with another.

    Unless `agents` is empty, they are stored in `agents[cycle]` and `x[cycle, term]`. So that a cycle is met once, i is
    the lowest-numbered of its agents, or of its two senders if links are directed.
    """
    by_sender, by_receiver, arcs, directed = graph
    size = len(by_sender.sends)
    terms = len(by_sender.kinds)
    w_from_i, state_from_i = np.empty((terms, size)), np.empty(size, np.int8)  # of the pairs (i, ·)
    w_to_j, state_to_j = np.empty((terms, size)), np.empty(size, np.int8)  # of the pairs (·, j)
    is_storing = len(agents) > 0
    cycles = sharing = 0
    for i in anchors:
        fill_row(by_sender, i, 0, size, w_from_i, state_from_i)
        lowest_receiver = 0 if directed else i + 1
        for ij in range(arcs.starts[i], arcs.starts[i + 1]):
            j = arcs.targets[ij]
            if j < lowest_receiver:
                continue
            fill_row(by_receiver, j, 0, size, w_to_j, state_to_j)
            for l in range(i + 1, size):
                if state_to_j[l] != NO_LINK:
                    continue
                for lk in range(arcs.starts[l], arcs.starts[l + 1]):
                    # Unsigned numbers, `&`, and adding truth values all keep branches out of this innermost loop.
                    k = np.uint32(arcs.targets[np.uint64(lk)])
                    is_cycle = (k >= lowest_receiver) & (state_from_i[k] == NO_LINK)
                    if is_storing and is_cycle:
                        agents[cycles, 0], agents[cycles, 1], agents[cycles, 2], agents[cycles, 3] = i, j, k, l
                        for term in range(terms):
                            j_half = arcs.w[ij, term] - w_to_j[term, l]  # W_ij − W_lj
                            k_half = arcs.w[lk, term] - w_from_i[term, k]  # W_lk − W_ik
                            x[cycles, term] = j_half + k_half
                    cycles += is_cycle
                    # The other two dyads, il and kj, make a second cycle if both are links, or both are not.
                    sharing += is_cycle & (state_from_i[l] == state_to_j[k]) & (state_from_i[l] != UNOBSERVED)
    return cycles, sharing
