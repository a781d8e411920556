"""Stable dyads (Graham 2016, Appendix B), in time linear in the links.

Over waves 0 to 3, ij is stable when (a) its link changes from wave 1 to 2, (b) every other link of i and of j is the
same in waves 1, 2 and 3, and (c) no other friend of i or j has a link that changes from wave 1 to 2.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netform.base.compiled import kernel
from netform.networks.network import Array, Network


@dataclass(frozen=True)
class StableDyads:
    pairs: Array
    outcome: Array  # D_ij2
    x: Array  # (D_ij3 − D_ij0, R_ij1 − R_ij0)
    funnel: Counter[str]


@kernel
def _changes(before: Array, after: Array) -> Array:
    """Rows of (i, j, whether formed) for the pairs in just one of two sorted lists."""
    changes, count, a, b = np.empty((len(before) + len(after), 3), np.int32), 0, 0, 0
    while a < len(before) or b < len(after):
        old = (np.int64(before[a, 0]) << 32) + before[a, 1] if a < len(before) else 2**62
        new = (np.int64(after[b, 0]) << 32) + after[b, 1] if b < len(after) else 2**62
        if old != new:
            key = min(old, new)
            changes[count, 0], changes[count, 1], changes[count, 2] = key >> 32, key & 0xFFFFFFFF, new < old
            count += 1
        a += old <= new
        b += new <= old
    return changes[:count]


@kernel
def _partners(size: int, changes: Array, later_changes: Array, links: Array) -> Array:
    """For each end of a stable dyad the other end, and -1 for everyone else. `links` is wave 1."""
    partner, changed = np.full(size, -1, np.int32), np.zeros(size, np.bool_)
    for row in range(len(changes)):
        i, j = changes[row, 0], changes[row, 1]
        partner[i], partner[j] = -1 if changed[i] else j, -1 if changed[j] else i
        changed[i] = changed[j] = True
    for row in range(len(later_changes)):
        for side in range(2):
            if partner[later_changes[row, side]] != later_changes[row, 1 - side]:
                partner[later_changes[row, side]] = -1
    for row in range(len(links)):
        i, j = links[row, 0], links[row, 1]
        if changed[i] and changed[j]:
            partner[i], partner[j] = j if partner[i] == j else -1, i if partner[j] == i else -1
    return partner


@kernel
def _link_and_shared(size: int, pairs: Array, links: Array) -> tuple[Array, Array]:
    """D_ij and R_ij of pairs that have no node in common, in one pass over the links."""
    member, pair_of = np.zeros(size, np.bool_), np.empty(size, np.int32)
    for pair in range(len(pairs)):
        for side in range(2):
            member[pairs[pair, side]], pair_of[pairs[pair, side]] = True, pair
    linked, shared = np.zeros(len(pairs), np.int32), np.zeros(len(pairs), np.int32)
    seen = set()
    for row in range(len(links)):
        for side in range(2):
            end, friend = links[row, side], links[row, 1 - side]
            if member[end]:
                pair = pair_of[end]
                key = np.int64(pair) * size + friend
                linked[pair] |= member[friend] and pair_of[friend] == pair
                shared[pair] += key in seen
                seen.add(key)
    return linked, shared


def _fully_observed(network: Network) -> Array:
    """Whether all of a node's pairs with those present are observed."""
    complete = np.full(network.size, len(network.nonrespondents) == 0)
    complete[network.unobserved] = False
    return complete


def _decided(window: Sequence[Network], pairs: Array) -> Array:
    """Whether the links that make each pair stable, and its regressors, were all observed."""
    complete = [_fully_observed(network) for network in window]
    trusted = np.logical_and.reduce(complete)
    links, friend_is_known = window[1].links, complete[1] & complete[2]
    trusted[links[~friend_is_known[links][:, ::-1]]] = False
    return trusted[pairs].all(axis=1)


def stable_dyads(window: Sequence[Network]) -> StableDyads:
    """Of four consecutive waves of one undirected network."""
    size, (links_0, links_1, links_2, links_3) = window[0].size, (network.links for network in window)
    changes = _changes(links_1, links_2)
    partner = _partners(size, changes, _changes(links_2, links_3), links_1)
    stable = changes[(partner[changes[:, 0]] == changes[:, 1]) & (partner[changes[:, 1]] == changes[:, 0])]
    funnel = Counter({"links_changed": len(changes), "stable_as_recorded": len(stable)})
    if any(len(network.absent) for network in window):
        stable = stable[np.logical_and.reduce([network.present for network in window])[stable[:, :2]].all(axis=1)]
    funnel["with_an_absent_end"] = funnel["stable_as_recorded"] - len(stable)
    if any(len(network.unobserved) or len(network.nonrespondents) for network in window):
        stable = stable[_decided(window, stable[:, :2])]
    funnel["with_unobserved_links"] = funnel["stable_as_recorded"] - funnel["with_an_absent_end"] - len(stable)
    pairs = np.ascontiguousarray(stable[:, :2])
    (link_0, shared_0), (_, shared_1), (link_3, _) = (
        _link_and_shared(size, pairs, each) for each in (links_0, links_1, links_3)
    )
    return StableDyads(pairs, stable[:, 2], np.column_stack([link_3 - link_0, shared_1 - shared_0]), funnel)
