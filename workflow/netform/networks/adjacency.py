"""Compiled neighbour lists, and the counts that every model takes from them."""

from typing import NamedTuple

import numpy as np

from netform.base.compiled import kernel
from netform.networks.network import Array, Network, distinct, key_pairs, pair_keys


class Neighbours(NamedTuple):
    """Node i's friends, in increasing order, are `friends[starts[i]:starts[i + 1]]`."""

    starts: Array
    friends: Array


def undirected_links(network: Network) -> Array:
    """Each linked pair once; an arc in either direction counts."""
    if not network.directed:
        return network.links
    return key_pairs(distinct(pair_keys(np.sort(network.links, axis=1), network.size)), network.size)


@kernel
def neighbours(size: int, links: Array) -> Neighbours:
    """From sorted undirected links."""
    starts = np.zeros(size + 1, np.int64)
    for link in range(len(links)):
        starts[links[link, 0] + 1] += 1
        starts[links[link, 1] + 1] += 1
    starts = np.cumsum(starts)
    free, friends = starts[:-1].copy(), np.empty(2 * len(links), np.int32)
    for link in range(len(links)):
        i, j = links[link, 0], links[link, 1]
        friends[free[i]], friends[free[j]] = j, i
        free[i] += 1
        free[j] += 1
    return Neighbours(starts, friends)


@kernel
def lower_bound(values: Array, start: int, stop: int, wanted: int) -> int:
    """The first position in a sorted stretch whose value is not below the wanted one."""
    while start < stop:
        middle = (start + stop) >> 1
        if values[middle] < wanted:
            start = middle + 1
        else:
            stop = middle
    return start


@kernel
def shared_friends(graph: Neighbours, pairs: Array) -> Array:
    """R_ij for each pair. A hub's list is searched, never walked, unless the other end is a hub too."""
    starts, friends = graph
    shared = np.zeros(len(pairs), np.int32)
    marked_for, mark = -1, np.full(len(starts), -1, np.int32)
    for pair in range(len(pairs)):
        i, j = pairs[pair, 0], pairs[pair, 1]
        if starts[j + 1] - starts[j] > 16 * (starts[i + 1] - starts[i] + 1):
            for slot in range(starts[i], starts[i + 1]):
                found = lower_bound(friends, starts[j], starts[j + 1], friends[slot])
                shared[pair] += found < starts[j + 1] and friends[found] == friends[slot]
            continue
        if marked_for != i:
            marked_for = i
            for slot in range(starts[i], starts[i + 1]):
                mark[friends[slot]] = i
        for slot in range(starts[j], starts[j + 1]):
            shared[pair] += mark[friends[slot]] == i
    return shared


@kernel
def triangles(degrees: Array, links: Array) -> int:
    """Each link points to its end of higher degree, so a triangle is met once and a hub's list stays short."""
    starts = np.zeros(len(degrees) + 2, np.int64)
    for link in range(len(links)):
        i, j = np.uint32(links[link, 0]), np.uint32(links[link, 1])
        starts[2 + (i if degrees[i] <= degrees[j] else j)] += 1
    starts, higher = np.cumsum(starts), np.empty(len(links), np.uint32)
    for link in range(len(links)):
        i, j = np.uint32(links[link, 0]), np.uint32(links[link, 1])
        i, j = (i, j) if degrees[i] <= degrees[j] else (j, i)
        higher[starts[i + 1]] = j
        starts[i + 1] += 1
    count, mark = 0, np.full(len(degrees), -1, np.int32)
    for node in range(len(degrees)):
        for slot in range(starts[node], starts[node + 1]):
            mark[higher[np.uint64(slot)]] = node
        for slot in range(starts[node], starts[node + 1]):
            j = higher[np.uint64(slot)]
            for further in range(starts[j], starts[j + 1]):
                count += mark[higher[np.uint64(further)]] == node
    return count


@kernel
def component_labels(size: int, links: Array) -> Array:
    """For each node, the lowest-numbered node that it can reach."""
    root = np.arange(size, dtype=np.int32)
    for link in range(len(links)):
        i, j = links[link, 0], links[link, 1]
        while root[i] != i:
            root[i] = i = root[root[i]]
        while root[j] != j:
            root[j] = j = root[root[j]]
        root[max(i, j)] = min(i, j)
    for node in range(size):
        root[node] = root[root[node]]
    return root
