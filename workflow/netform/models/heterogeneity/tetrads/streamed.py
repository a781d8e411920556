"""Every term of a network of any size, in work that grows with links² and memory that grows with N.

For each anchor i, the agents l are taken a tile at a time, and each round draws the next arc lk of every l in the tile.
So the strips run over agents l, and are full however sparse the network is. Agents come sorted by falling degree, so
that those in a tile run out of arcs together.
"""

from typing import NamedTuple

import numpy as np

from netform.base.compiled import helper, kernel
from netform.base.lanes import LANES, aligned_zeros, load, splat, store, total
from netform.models.heterogeneity.tetrads.strips import (
    Halves,
    collect,
    collect_cross,
    empty_halves,
    newton_round,
    score_round,
    set_odds,
)
from netform.models.terms.dyads import LINK, NO_LINK, Dyads, fill_row
from netform.networks.adjacency import lower_bound
from netform.networks.network import Array

TILE = 128
ROW = TILE + LANES  # not a power of two, so that the rows of an array fall in different cache sets


class Arcs(NamedTuple):
    """The observed links by sender, with their covariates `w[arc, term]`."""

    starts: Array
    targets: Array
    w: Array


@kernel
def _fill_arcs(dyads: Dyads, sources: Array, arcs: Arcs, w: Array, state: Array) -> None:
    for arc in range(len(sources)):
        fill_row(dyads, sources[arc], arcs.targets[arc], arcs.targets[arc] + 1, w, state)
        for term in range(len(w)):
            arcs.w[arc, term] = w[term, 0]


def arcs_of(dyads: Dyads) -> Arcs:
    linked, terms = dyads.states == LINK, len(dyads.kinds)
    starts = np.append(0, np.cumsum(linked))[dyads.starts]
    arcs = Arcs(starts, dyads.partners[linked], np.empty((starts[-1], terms)))
    sources = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    _fill_arcs(dyads, sources, arcs, np.empty((terms, 1)), np.empty(1, np.int8))
    return arcs


@helper
def _load_friends(
    columns: Dyads, arcs: Arcs, first: int, count: int, start: int, stop: int, beta: Array, friend: Halves
) -> bool:
    """The friend halves of `count` arcs ij from `first` on. False if their odds would overflow."""
    moderate = True
    for row in range(count):
        fill_row(columns, arcs.targets[first + row], start, stop, friend.x[row], friend.states)
        for l in range(stop - start):
            friend.mask[row, l] = friend.states[l] == NO_LINK
        for term in range(len(beta)):
            own = splat(arcs.w[first + row, term])
            for l in range(0, stop - start, LANES):
                store(friend.x, (row, term, l), own - load(friend.x, (row, term, l)))
        moderate &= set_odds(friend, row, beta, stop - start)
    return moderate


@helper
def _next_arcs(
    arcs: Arcs, own_w: Array, own_states: Array, cursors: Array, ends: Array, width: int, k_of: Array, arc: Halves
) -> int:
    """Each l's next arc to a k that the anchor is not linked to. Returns how much of the tile still has arcs."""
    targets, w, x, mask, active = arcs.targets, arcs.w, arc.x, arc.mask, 0
    for l in range(width):
        cursor = cursors[l]
        while cursor < ends[l] and own_states[np.uint32(targets[np.uint64(cursor)])] != NO_LINK:
            cursor += 1
        cursors[l] = cursor + 1
        mask[0, l] = cursor < ends[l]
        if cursor < ends[l]:
            k_of[l] = k = np.uint32(targets[np.uint64(cursor)])
            active = l + 1
            for term in range(w.shape[1]):
                x[0, term, l] = w[np.uint64(cursor), term] - own_w[term, k]
    return active


class Scratch(NamedTuple):
    friend: Halves
    arc: Halves
    own_w: Array
    own_states: Array
    cursors: Array
    k_of: Array
    work: Array
    by_friend: Array
    by_arc: Array


def scratch_for(arcs: Arcs, anchors: Array) -> Scratch:
    size, terms = len(arcs.starts) - 1, arcs.w.shape[1]
    most = int((arcs.starts[anchors + 1] - arcs.starts[anchors]).max())
    friend, arc = (empty_halves(rows, terms, ROW) for rows in (most, 1))
    own = np.empty((terms, size)), np.empty(size, np.int8)
    weights = aligned_zeros(most, LANES), aligned_zeros(most, 2, ROW), aligned_zeros(terms + 2, ROW)
    return Scratch(friend, arc, *own, np.zeros(ROW, np.int64), np.zeros(ROW, np.uint32), *weights)


@helper
def newton_sums(
    rows: Dyads,
    columns: Dyads,
    arcs: Arcs,
    directed: bool,
    anchors: Array,
    beta: Array,
    scratch: Scratch,
    gradient: Array,
    squares: Array,
    cross: Array,
) -> None:
    """Add up the terms whose lowest-numbered agent (sender, if directed) is an anchor.

    The sums have a last axis of lanes. `squares` is the lower triangle of Σ v(friend friend' + arc arc'), and `cross`
    is Σ v friend arc'.
    """
    friend, arc, own_w, own_states, cursors, k_of, work, by_friend, by_arc = scratch
    size = len(own_states)
    for i in anchors:
        lowest = 0 if directed else i + 1
        first = lower_bound(arcs.targets, arcs.starts[i], arcs.starts[i + 1], lowest)
        count = arcs.starts[i + 1] - first
        if count == 0:
            continue
        fill_row(rows, i, 0, size, own_w, own_states)
        for start in range(i + 1, size, TILE):
            stop = min(start + TILE, size)
            moderate = _load_friends(columns, arcs, first, count, start, stop, beta, friend)
            for l in range(start, stop):
                cursors[l - start] = lower_bound(arcs.targets, arcs.starts[l], arcs.starts[l + 1], lowest)
            ends = arcs.starts[start + 1 : stop + 1]
            width = _next_arcs(arcs, own_w, own_states, cursors, ends, stop - start, k_of, arc)
            while width:
                newton_round(
                    friend, count, arc, width, 1, set_odds(arc, 0, beta, width) and moderate, work, by_friend, by_arc
                )
                collect(arc.x[0], by_arc, width, gradient, squares)
                collect_cross(by_arc, arc.x[0], width, cross)
                width = _next_arcs(arcs, own_w, own_states, cursors, ends, width, k_of, arc)
            for row in range(count):
                collect(friend.x[row], by_friend[row], stop - start, gradient, squares)
                for l in range(ROW):
                    by_friend[row, 0, l] = by_friend[row, 1, l] = 0.0


@helper
def _dyad_scores(
    rows: Dyads,
    columns: Dyads,
    arcs: Arcs,
    directed: bool,
    i: int,
    beta: Array,
    scratch: Scratch,
    by_friend: Array,
    scores: Array,
) -> None:
    """Add P_d to `scores[term, partner]` for each dyad d of i.

    Each anchor visits all its terms, so no P_d outlives its row.
    """
    friend, arc, own_w, own_states, cursors, k_of, work, _, by_arc = scratch
    size, first, count = len(own_states), arcs.starts[i], arcs.starts[i + 1] - arcs.starts[i]
    fill_row(rows, i, 0, size, own_w, own_states)
    for start in range(0, size if count else 0, TILE):
        stop = min(start + TILE, size)
        moderate = _load_friends(columns, arcs, first, count, start, stop, beta, friend)
        for l in range(start, stop):
            cursors[l - start] = arcs.starts[l]
        ends = arcs.starts[start + 1 : stop + 1]
        width = _next_arcs(arcs, own_w, own_states, cursors, ends, stop - start, k_of, arc)
        while width:
            score_round(
                friend, count, arc, width, 1, set_odds(arc, 0, beta, width) and moderate, work, by_friend, by_arc
            )
            for term in range(len(beta)):
                for l in range(width):
                    scores[term, k_of[l]] += by_arc[term, l]
                for l in range(0, 0 if directed else width, LANES):
                    store(scores, (term, start + l), load(scores, (term, start + l)) + load(by_arc, (term, l)))
            width = _next_arcs(arcs, own_w, own_states, cursors, ends, width, k_of, arc)
    for row in range(count):
        for term in range(len(beta)):
            scores[term, arcs.targets[first + row]] += total(load(by_friend, (row, term, 0)))
            store(by_friend, (row, term, 0), splat(0.0))


@helper
def score_products(
    rows: Dyads,
    columns: Dyads,
    arcs: Arcs,
    directed: bool,
    anchors: Array,
    beta: Array,
    scratch: Scratch,
    by_friend: Array,
    scores: Array,
    products: Array,
) -> None:
    """Add P_d P_d' over the anchors' dyads. `scores` has room for a strip past the last agent."""
    for i in anchors:
        _dyad_scores(rows, columns, arcs, directed, i, beta, scratch, by_friend, scores)
        for term in range(len(beta)):
            for other in range(term + 1):
                product = 0.0
                for partner in range(scores.shape[1]):
                    product += scores[term, partner] * scores[other, partner]
                products[term, other] += product
        for term in range(len(beta)):
            for partner in range(scores.shape[1]):
                scores[term, partner] = 0.0
