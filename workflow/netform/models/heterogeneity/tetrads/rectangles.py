"""Every term of a small, dense network, whose covariates `w[i, term, j]` are stored.

For a pair (i, l), the terms set each friend j of i alone against each friend k of l alone: a full rectangle.
"""

from typing import NamedTuple

import numpy as np

from netform.base.compiled import helper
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
from netform.models.terms.dyads import LINK, NO_LINK
from netform.networks.network import Array


class Scratch(NamedTuple):
    sides: Halves  # row 0 for the friends of l alone, row 1 for those of i alone
    friend: Halves  # row 1 of `sides`, each value repeated along a strip
    members: Array
    work: Array
    by_friend: Array
    by_arc: Array


def scratch_for(size: int, terms: int) -> Scratch:
    width = (size // 16 + 1) * 16
    weights = aligned_zeros(size, LANES), aligned_zeros(size, max(terms, 2), LANES), aligned_zeros(terms + 2, width)
    return Scratch(
        empty_halves(2, terms, width), empty_halves(size, terms, LANES), np.zeros((2, width), np.uint32), *weights
    )


@helper
def _load(w: Array, states: Array, i: int, l: int, lowest: int, beta: Array, scratch: Scratch) -> tuple[int, int, bool]:
    """The rectangle's height and width, and whether its odds are moderate."""
    sides, friend, members, count, width = scratch.sides, scratch.friend, scratch.members, 0, 0
    own, other = states[i, lowest:], states[l, lowest:]
    for j in range(len(own)):
        members[1, np.uint32(count)] = members[0, np.uint32(width)] = lowest + j
        count += (own[j] == LINK) & (other[j] == NO_LINK)
        width += (other[j] == LINK) & (own[j] == NO_LINK)
    if count == 0 or width == 0:
        return 0, 0, True
    moderate = True
    for side, size, plus, minus in ((0, width, l, i), (1, count, i, l)):
        for term in range(len(beta)):
            added, taken = w[plus, term], w[minus, term]
            for at in range(size):
                sides.x[side, term, at] = added[members[side, at]] - taken[members[side, at]]
        for at in range(size):
            sides.mask[side, at] = 1.0
        moderate &= set_odds(sides, side, beta, size)
    for row in range(count):
        store(friend.odds, (row, 0), splat(sides.odds[1, row]))
        friend.log_odds[row, 0], friend.mask[row, 0] = sides.log_odds[1, row], 1.0
        for term in range(len(beta)):
            store(friend.x, (row, term, 0), splat(sides.x[1, term, row]))
    return count, width, moderate


@helper
def newton_sums(
    w: Array,
    states: Array,
    directed: bool,
    anchors: Array,
    beta: Array,
    scratch: Scratch,
    gradient: Array,
    squares: Array,
    cross: Array,
) -> None:
    """As in `tetrad_kernels`."""
    sides, friend, _, work, by_friend, by_arc = scratch
    for i in anchors:
        for l in range(i + 1, len(states)):
            count, width, moderate = _load(w, states, i, l, 0 if directed else i + 1, beta, scratch)
            newton_round(friend, count, sides, width, 0, moderate, work, by_friend, by_arc)
            collect(sides.x[0], by_arc, width, gradient, squares)
            collect_cross(by_arc, sides.x[0], width, cross)
            for row in range(count):
                for weight in range(2):
                    by_arc[weight, row] = total(load(by_friend, (row, weight, 0)))
                    store(by_friend, (row, weight, 0), splat(0.0))
            for weight in range(2):
                for row in range(count, (count + LANES - 1) // LANES * LANES):
                    by_arc[weight, row] = 0.0
            collect(sides.x[1], by_arc, count, gradient, squares)


@helper
def dyad_scores(
    w: Array, states: Array, directed: bool, anchors: Array, beta: Array, scratch: Scratch, scores: Array
) -> None:
    """Add the anchors' rectangles to `scores[term, i, j]`.

    If undirected, P_ij is the mean of that and its transpose.
    """
    sides, friend, members, work, by_friend, by_arc = scratch
    for i in anchors:
        for l in range(i + 1, len(states)):
            count, width, moderate = _load(w, states, i, l, 0, beta, scratch)
            score_round(friend, count, sides, width, 0, moderate, work, by_friend, by_arc)
            for term in range(len(beta)):
                of_i, of_l, whole = scores[term, i], scores[term, l], 0.0
                for row in range(count):
                    score = total(load(by_friend, (row, term, 0)))
                    store(by_friend, (row, term, 0), splat(0.0))
                    of_i[members[1, row]] += score
                    of_l[members[1, row]] += score
                    whole += score
                for at in range(width):
                    of_i[members[0, at]] += by_arc[term, at]
                    of_l[members[0, at]] += by_arc[term, at]
                # A term lies in two rectangles. Its four sides are in both, but each diagonal is in only one.
                of_i[l] += 0.0 if directed else 2 * whole
