"""A network's pairs with their covariates W, produced a row at a time so that nothing of size N² is stored."""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, vector_kernel
from netform.networks.adjacency import lower_bound

# The state of a pair. Kernels need these as plain numbers.
NO_LINK = 0
LINK = 1
UNOBSERVED = 2

# The kind of a term: how W_ij follows from a node attribute x, such as age.
SAME = 0  # 1 if x_i = x_j
ABSDIFF = 1  # |x_i − x_j|
SQDIFF = 2  # (x_i − x_j)²
PRODUCT = 3  # x_i·x_j
SUM = 4  # x_i + x_j
EGO = 5  # x_i
ALTER = 6  # x_j
LISTED = 7  # from no node column: W_ij is listed for some pairs, and the rest have a default


class Dyads(NamedTuple):
    """Most pairs are alike: they have the default state, and W follows from their ends. The others are *entries*.

    A pair is an entry if it is linked, is unobserved, or has listed values; in both directions if undirected. Row i's
    entries are numbered from `starts[i]` up to `starts[i + 1]`, in the order of their partners.
    """

    kinds: Array  # [term]
    node_values: Array  # [term, node]: the attribute that the term is a function of
    defaults: Array  # [term]: a LISTED term's value for the pairs that are not entries
    default_state: int
    sends: Array  # [node]: false if no pair (node, j) is observed
    receives: Array  # [node]: false if no pair (i, node) is observed
    starts: Array  # [node], and one more that closes the last row
    partners: Array  # [entry]: j
    states: Array  # [entry]
    listed: Array  # [term, entry]: the values of LISTED terms; it has no entries if there is no such term


@helper
def fill_row(dyads: Dyads, i: int, start: int, stop: int, w: Array, states: Array) -> None:
    """Set `w[term, j − start]` to W_ij and `states[j − start]` to the pair's state, for j from start up to stop."""
    width = stop - start
    terms = len(dyads.kinds)
    for term in range(terms):
        kind = dyads.kinds[term]
        x_i = dyads.node_values[term, i]
        x = dyads.node_values[term, start:stop]
        row = w[term]
        if kind == SAME:
            for j in range(width):
                row[j] = x[j] == x_i
        elif kind == ABSDIFF:
            for j in range(width):
                row[j] = abs(x[j] - x_i)
        elif kind == SQDIFF:
            for j in range(width):
                row[j] = (x[j] - x_i) * (x[j] - x_i)
        else:
            # The other kinds are linear in x_j. They share one loop, which is quicker to compile.
            if kind == PRODUCT:
                level, slope = 0.0, x_i
            elif kind == SUM:
                level, slope = x_i, 1.0
            elif kind == EGO:
                level, slope = x_i, 0.0
            elif kind == ALTER:
                level, slope = 0.0, 1.0
            else:
                level, slope = dyads.defaults[term], 0.0
            for j in range(width):
                row[j] = level + slope * x[j]

    usual_state = dyads.default_state if dyads.sends[i] else UNOBSERVED
    receives = dyads.receives[start:stop]
    for j in range(width):
        states[j] = usual_state if receives[j] else UNOBSERVED
    if start <= i < stop:
        states[i - start] = UNOBSERVED  # nobody is paired with themselves

    first_entry = lower_bound(dyads.partners, dyads.starts[i], dyads.starts[i + 1], start)
    for entry in range(first_entry, dyads.starts[i + 1]):
        j = dyads.partners[entry] - start
        if j >= width:
            break
        states[j] = dyads.states[entry]
        if dyads.listed.shape[1] > 0:
            for term in range(terms):
                if dyads.kinds[term] == LISTED:
                    w[term, j] = dyads.listed[term, entry]


@vector_kernel
def dense(dyads: Dyads) -> tuple[Array, Array]:
    """All of `w[i, term, j]` and `states[i, j]`, for small networks."""
    size = len(dyads.sends)
    w = np.empty((size, len(dyads.kinds), size))
    states = np.empty((size, size), np.int8)
    for i in range(size):
        fill_row(dyads, i, 0, size, w[i], states[i])
    return w, states


def entry_sources(dyads: Dyads) -> Array:
    """[entry]: i."""
    return np.repeat(np.arange(len(dyads.sends), dtype=np.int32), np.diff(dyads.starts))


def with_entries_moved(dyads: Dyads, sources: Array, partners: Array, kept: Array) -> Dyads:
    """Only the entries whose numbers are `kept`, each now at the pair `(sources[entry], partners[entry])`."""
    size = len(dyads.sends)
    order = kept[np.argsort(sources[kept].astype(np.int64) * size + partners[kept], kind="stable")]
    listed = dyads.listed
    if listed.shape[1] > 0:
        listed = np.ascontiguousarray(listed[:, order])
    return dyads._replace(
        starts=np.searchsorted(sources[order], np.arange(size + 1)),
        partners=partners[order].astype(np.int32),
        states=dyads.states[order],
        listed=listed,
    )


def transposed(dyads: Dyads) -> Dyads:
    """The same pairs by receiver: row j holds the pairs (i, j)."""
    kinds = dyads.kinds.copy()
    kinds[dyads.kinds == EGO] = ALTER
    kinds[dyads.kinds == ALTER] = EGO
    swapped = dyads._replace(kinds=kinds, sends=dyads.receives, receives=dyads.sends)
    return with_entries_moved(swapped, dyads.partners, entry_sources(dyads), np.arange(len(dyads.partners)))
