"""Compiled neighbour lists, and the counts that every model takes from them.

`links[link]` is always a pair (i, j) with i < j, and the rows are sorted. The tests compare these counts with igraph
and with powers of the dense matrix. A conversion to an unsigned type changes no value: it only spares numba its check
for a negative index.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array, distinct
from netform.base.compiled import kernel
from netform.networks.network import Network, key_pairs, pair_keys

# A binary search takes about this many steps in a hub's list, of up to 2¹⁶ friends.
_STEPS_OF_A_SEARCH = 16


class Neighbours(NamedTuple):
    """Node i's friends, in increasing order, are `friends[starts[i]:starts[i + 1]]`."""

    starts: Array
    friends: Array


def undirected_links(network: Network) -> Array:
    """Each linked pair once; an arc in either direction counts."""
    if not network.directed:
        return network.links
    keys = pair_keys(np.sort(network.links, axis=1), network.size)
    return key_pairs(distinct(keys), network.size)


@kernel
def neighbours(size: int, links: Array) -> Neighbours:
    """Each link goes into the lists of both its ends."""
    starts = np.zeros(size + 1, np.int64)  # node i's degree goes in at i + 1, so that the running sum starts from zero
    for link in range(len(links)):
        starts[links[link, 0] + 1] += 1
        starts[links[link, 1] + 1] += 1
    for node in range(size):  # with np.cumsum, loading this kernel would import SciPy
        starts[node + 1] += starts[node]
    next_free = starts[:-1].copy()
    friends = np.empty(2 * len(links), np.int32)
    for link in range(len(links)):
        i, j = links[link, 0], links[link, 1]
        friends[next_free[i]] = j
        friends[next_free[j]] = i
        next_free[i] += 1
        next_free[j] += 1
    return Neighbours(starts, friends)


@kernel
def lower_bound(values: Array, start: int, stop: int, wanted: int) -> int:
    """The first position in a sorted stretch whose value is not below the wanted one.

    It is `np.searchsorted` without the cost of making a slice, which inner loops would notice.
    """
    while start < stop:
        middle = (start + stop) >> 1  # halved
        if values[middle] < wanted:
            start = middle + 1
        else:
            stop = middle
    return start


@kernel
def shared_friends(graph: Neighbours, pairs: Array) -> Array:
    """R_ij = Σ_k D_ik·D_jk for each row (i, j) of `pairs`. It is quickest when rows with the same i are together."""
    starts, friends = graph
    shared = np.zeros(len(pairs), np.int32)
    friend_of = np.full(len(starts), -1, np.int32)  # [k]: the last i among whose friends k was marked
    marked_for = -1
    for pair in range(len(pairs)):
        i, j = pairs[pair, 0], pairs[pair, 1]
        degree_i = starts[i + 1] - starts[i]
        degree_j = starts[j + 1] - starts[j]
        if degree_j > _STEPS_OF_A_SEARCH * (degree_i + 1):
            # j is a hub, so its list is searched and not walked.
            for slot in range(starts[i], starts[i + 1]):
                found = lower_bound(friends, starts[j], starts[j + 1], friends[slot])
                if found < starts[j + 1] and friends[found] == friends[slot]:
                    shared[pair] += 1
            continue
        if marked_for != i:
            marked_for = i
            for slot in range(starts[i], starts[i + 1]):
                friend_of[friends[slot]] = i
        for slot in range(starts[j], starts[j + 1]):
            shared[pair] += friend_of[friends[slot]] == i
    return shared


@kernel
def _friends_of_higher_degree(degrees: Array, links: Array) -> Neighbours:
    """Each link once, in the list of its end of lower degree, or of its first end if the degrees are equal."""
    # Counts go in at i + 2. After the running sum, place i + 1 has the start of i's list; filling moves it to the end.
    starts = np.zeros(len(degrees) + 2, np.int64)
    for link in range(len(links)):
        i, j = np.uint32(links[link, 0]), np.uint32(links[link, 1])
        lower = i if degrees[i] <= degrees[j] else j
        starts[lower + 2] += 1
    starts = np.cumsum(starts)
    friends = np.empty(len(links), np.uint32)
    for link in range(len(links)):
        i, j = np.uint32(links[link, 0]), np.uint32(links[link, 1])
        lower, higher = (i, j) if degrees[i] <= degrees[j] else (j, i)
        friends[starts[lower + 1]] = higher
        starts[lower + 1] += 1
    return Neighbours(starts, friends)


@kernel
def triangles(degrees: Array, links: Array) -> int:
    """Σ_{i<j<k} D_ij·D_ik·D_jk. Each triangle is met once, from its corner of lowest degree, so hubs cost little."""
    starts, higher = _friends_of_higher_degree(degrees, links)
    friend_of = np.full(len(degrees), -1, np.int32)  # [k]: the last i in whose list k was marked
    count = 0
    for i in range(len(degrees)):
        for slot in range(starts[i], starts[i + 1]):
            friend_of[higher[np.uint64(slot)]] = i
        for slot in range(starts[i], starts[i + 1]):
            j = higher[np.uint64(slot)]
            for further in range(starts[j], starts[j + 1]):
                k = higher[np.uint64(further)]
                count += friend_of[k] == i
    return count


@kernel
def component_labels(size: int, links: Array) -> Array:
    """For each node, the lowest-numbered node that it can reach.

    This is union–find. SciPy's takes several times as long on networks of the size that a Monte Carlo draws.
    """
    parent = np.arange(size, dtype=np.int32)  # never above the node itself; a component's lowest node is its own
    for link in range(len(links)):
        i, j = links[link, 0], links[link, 1]
        while parent[i] != i:
            parent[i] = parent[parent[i]]  # shortens the way for next time
            i = parent[i]
        while parent[j] != j:
            parent[j] = parent[parent[j]]
            j = parent[j]
        parent[max(i, j)] = min(i, j)
    for node in range(size):
        parent[node] = parent[parent[node]]
    return parent
