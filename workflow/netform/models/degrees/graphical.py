"""Whether any simple graph has a given degree sequence."""

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper
from netform.networks.network import key_pairs, pair_keys


@helper
def satisfies_erdos_gallai(at_least: Array, largest: int) -> bool:
    """`at_least[r]` counts the degrees of r or more. In that form the k inequalities cost one step each."""
    slack, degree = 0, largest
    for k in range(1, largest + 1):
        while degree > 0 and at_least[degree] < k:
            degree -= 1
        if degree < k:
            break
        slack += at_least[k] - 1 - degree
        if slack < 0:
            return False
    return True


def counts_at_least(degrees: Array) -> Array:
    return np.cumsum(np.bincount(degrees, minlength=2)[::-1])[::-1].copy()


def erdos_gallai(degrees: Array) -> bool:
    if degrees.sum() % 2 or degrees.max(initial=0) >= max(len(degrees), 1):
        return False
    return satisfies_erdos_gallai(counts_at_least(degrees), int(degrees.max(initial=0)))


def havel_hakimi(degrees: Array) -> Array | None:
    """The links of one graph with these degrees, or None: each node in turn takes those that need links most."""
    order = np.argsort(degrees, kind="stable")
    needed, links = degrees[order].astype(np.int64), [np.empty((0, 2), np.int64)]
    for last in range(len(order) - 1, -1, -1):
        count = needed[last]
        if count == 0:
            break
        if count > last or needed[last - count] == 0:
            return None
        # Among ties take the first ones, which keeps the list sorted.
        low, high = np.searchsorted(needed[:last], needed[last - count] + np.array([0, 1]))
        chosen = np.r_[low : low + count - (last - high), high:last]
        needed[chosen] -= 1
        links.append(np.column_stack([np.full(count, order[last]), order[chosen]]))
    return sorted_links(np.concatenate(links), len(degrees))


def sorted_links(links: Array, size: int) -> Array:
    return key_pairs(np.sort(pair_keys(np.sort(links, axis=1), size)), size)
