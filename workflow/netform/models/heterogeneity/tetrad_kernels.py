"""Sums over alternating four-cycles: ij and lk linked, ik and lj not. Work grows with links².

A term's regressor splits in two, `x = (W_ij − W_lj) + (W_lk − W_ik)`: a *friend* half that does not involve k, and an
*arc* half that does not involve j. So its odds are a product, and the inner loops need no exponential. For each
anchor i, the agents l are taken a tile at a time, and each round draws the next arc lk of every l in the tile. The
inner loops then run along the tile, contiguous in memory, however sparse the network is. Agents come sorted by
falling degree, so that those in a tile run out of arcs together.
"""

from typing import NamedTuple

import numpy as np

from netform.adjacency import lower_bound
from netform.compiled import kernel, vector_kernel
from netform.models.dyads import LINK, NO_LINK, Dyads, fill_odds, fill_row
from netform.network import Array

TILE = 128


class Arcs(NamedTuple):
    """The observed links by sender, with their covariates `w[arc, term]`."""

    starts: Array
    targets: Array
    w: Array


class Halves(NamedTuple):
    """Half-terms along a tile: `x[row, term, l]`, and the odds against the observed pattern (0 where there is no term)."""

    x: Array
    log_odds: Array
    mask: Array
    odds: Array


@kernel
def arcs_of(dyads: Dyads) -> Arcs:
    size, terms, count = len(dyads.sends), len(dyads.kinds), np.sum(dyads.states == LINK)
    arcs = Arcs(np.zeros(size + 1, np.int64), np.empty(count, np.int32), np.empty((count, terms)))
    w, state, arc = np.empty((terms, 1)), np.empty(1, np.int8), 0
    for i in range(size):
        for entry in range(dyads.starts[i], dyads.starts[i + 1]):
            if dyads.states[entry] == LINK:
                j = arcs.targets[arc] = dyads.partners[entry]
                fill_row(dyads, i, j, j + 1, w, state)
                for term in range(terms):
                    arcs.w[arc, term] = w[term, 0]
                arc += 1
        arcs.starts[i + 1] = arc
    return arcs


@kernel
def _halves(rows: int, terms: int) -> Halves:
    return Halves(np.zeros((rows, terms, TILE)), np.zeros((rows, TILE)), np.zeros((rows, TILE)), np.zeros((rows, TILE)))


@vector_kernel
def _set_odds(halves: Halves, row: int, beta: Array, width: int) -> bool:
    x, index = halves.x[row], halves.log_odds[row]
    for l in range(width):
        index[l] = 0.0
    for term in range(len(beta)):
        slope = beta[term]
        for l in range(width):
            index[l] -= slope * x[term, l]
    return fill_odds(index, halves.mask[row], halves.odds[row], width)


@vector_kernel
def _load_friends(
    columns: Dyads, arcs: Arcs, first: int, count: int, start: int, stop: int, beta: Array, friend: Halves
) -> bool:
    """The friend halves of `count` arcs ij from `first` on. False if their odds would overflow."""
    states, moderate = np.empty(TILE, np.int8), True
    for row in range(count):
        x, mask = friend.x[row], friend.mask[row]
        fill_row(columns, arcs.targets[first + row], start, stop, x, states)
        for l in range(stop - start):
            mask[l] = states[l] == NO_LINK
        for term in range(len(beta)):
            own = arcs.w[first + row, term]
            for l in range(stop - start):
                x[term, l] = own - x[term, l]
        moderate &= _set_odds(friend, row, beta, stop - start)
    return moderate


@kernel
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


@kernel
def _extreme_odds(friend: Halves, row: int, arc: Halves, width: int, odds: Array) -> None:
    """Whole terms' odds, one exponential each, where the halves' own would overflow."""
    for l in range(width):
        odds[l] = (
            friend.mask[row, l] * arc.mask[0, l] * np.exp(min(friend.log_odds[row, l] + arc.log_odds[0, l], 600.0))
        )


@vector_kernel
def newton_sums(
    rows: Dyads, columns: Dyads, arcs: Arcs, directed: bool, anchors: Array, beta: Array
) -> tuple[Array, Array, Array]:
    """Gradient, information and its gross over the terms whose lowest-numbered agent (sender, if directed) is an
    anchor.
    """
    size, terms = len(rows.sends), len(beta)
    most = np.max(arcs.starts[anchors + 1] - arcs.starts[anchors])
    gradient, information, cross = np.zeros(terms), np.zeros((terms, terms)), np.zeros((terms, terms))
    own_w, own_states = np.empty((terms, size)), np.empty(size, np.int8)
    friend, arc = _halves(most, terms), _halves(1, terms)
    friend_miss, friend_variance = np.zeros((most, TILE)), np.zeros((most, TILE))
    arc_miss, arc_variance, mixed = np.zeros(TILE), np.zeros(TILE), np.zeros((terms, TILE))
    odds, variance = np.zeros(TILE), np.zeros(TILE)
    cursors, k_of = np.zeros(TILE, np.int64), np.zeros(TILE, np.uint32)
    friend_x, friend_odds, arc_x, arc_odds = friend.x, friend.odds, arc.x[0], arc.odds[0]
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
            ends, width = arcs.starts[start + 1 : stop + 1], stop - start
            while True:
                width = _next_arcs(arcs, own_w, own_states, cursors, ends, width, k_of, arc)
                if width == 0:
                    break
                product_is_safe = _set_odds(arc, 0, beta, width) and moderate
                for row in range(count):
                    if product_is_safe:
                        for l in range(width):
                            odds[l] = friend_odds[row, l] * arc_odds[l]
                    else:
                        _extreme_odds(friend, row, arc, width, odds)
                    for l in range(width):
                        hit = 1 / (1 + odds[l])
                        miss = odds[l] * hit
                        variance[l] = miss * hit
                        friend_miss[row, l] += miss
                        arc_miss[l] += miss
                    for l in range(width):
                        friend_variance[row, l] += variance[l]
                        arc_variance[l] += variance[l]
                    for term in range(terms):
                        for l in range(width):
                            mixed[term, l] += variance[l] * friend_x[row, term, l]
                _collect_cross(mixed, arc_x, width, cross)
                _collect(arc_x, arc_miss, arc_variance, width, gradient, information)
            for row in range(count):
                _collect(friend_x[row], friend_miss[row], friend_variance[row], stop - start, gradient, information)
    gross = np.empty(terms)
    for term in range(terms):
        gross[term] = information[term, term]
        for other in range(term + 1):
            information[term, other] += cross[term, other] + cross[other, term]
            information[other, term] = information[term, other]
    return gradient, information, gross


@vector_kernel
def _collect(x: Array, miss: Array, variance: Array, width: int, gradient: Array, information: Array) -> None:
    """Add one half's share of the gradient and of the information's lower triangle, and clear its weights."""
    for term in range(len(gradient)):
        total = 0.0
        for l in range(width):
            total += miss[l] * x[term, l]
        gradient[term] += total
        for other in range(term + 1):
            total = 0.0
            for l in range(width):
                total += variance[l] * x[term, l] * x[other, l]
            information[term, other] += total
    for l in range(width):
        miss[l] = variance[l] = 0.0


@vector_kernel
def _collect_cross(mixed: Array, x: Array, width: int, cross: Array) -> None:
    for term in range(len(cross)):
        for other in range(len(cross)):
            total = 0.0
            for l in range(width):
                total += mixed[term, l] * x[other, l]
            cross[term, other] += total
        for l in range(width):
            mixed[term, l] = 0.0


@vector_kernel
def score_products(rows: Dyads, columns: Dyads, arcs: Arcs, directed: bool, anchors: Array, beta: Array) -> Array:
    """The sum of P_d P_d' over the anchors' dyads. Each anchor visits all its terms, so no P_d outlives its row."""
    size, terms = len(rows.sends), len(beta)
    most = np.max(arcs.starts[anchors + 1] - arcs.starts[anchors])
    products, scores = np.zeros((terms, terms)), np.zeros((terms, size))
    own_w, own_states = np.empty((terms, size)), np.empty(size, np.int8)
    friend, arc = _halves(most, terms), _halves(1, terms)
    miss, arc_scores = np.zeros(TILE), np.zeros((terms, TILE))
    cursors, k_of = np.zeros(TILE, np.int64), np.zeros(TILE, np.uint32)
    friend_x, friend_odds, arc_x, arc_odds = friend.x, friend.odds, arc.x[0], arc.odds[0]
    for i in anchors:
        first, count = arcs.starts[i], arcs.starts[i + 1] - arcs.starts[i]
        if count == 0:
            continue
        fill_row(rows, i, 0, size, own_w, own_states)
        for start in range(0, size, TILE):
            stop = min(start + TILE, size)
            moderate = _load_friends(columns, arcs, first, count, start, stop, beta, friend)
            for l in range(start, stop):
                cursors[l - start] = arcs.starts[l]
            ends, width = arcs.starts[start + 1 : stop + 1], stop - start
            while True:
                width = _next_arcs(arcs, own_w, own_states, cursors, ends, width, k_of, arc)
                if width == 0:
                    break
                product_is_safe = _set_odds(arc, 0, beta, width) and moderate
                for row in range(count):
                    if product_is_safe:
                        for l in range(width):
                            odds = friend_odds[row, l] * arc_odds[l]
                            miss[l] = odds / (1 + odds)
                    else:
                        _extreme_odds(friend, row, arc, width, miss)
                        for l in range(width):
                            miss[l] /= 1 + miss[l]
                    for term in range(terms):
                        total = 0.0
                        for l in range(width):
                            score = miss[l] * (friend_x[row, term, l] + arc_x[term, l])
                            arc_scores[term, l] += score
                            total += score
                        scores[term, arcs.targets[first + row]] += total
                for term in range(terms):
                    for l in range(width):
                        scores[term, k_of[l]] += arc_scores[term, l]
                        if not directed:
                            scores[term, np.uint64(start + l)] += arc_scores[term, l]
                        arc_scores[term, l] = 0.0
        _collect_cross(scores, scores.copy(), size, products)
    return products if directed else products / 2
