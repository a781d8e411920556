"""The route for a small, dense network, whose covariates are all stored.

`logit` defines the notation, and `strips` the halves and rounds. Given i and l, each friend j of i alone makes a cycle
with each friend k of l alone. So their cycles are a full *rectangle*, and one round: a row for each j, and a place for
each k.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper
from netform.base.lanes import LANES, aligned_zeros, load, splat, store, total, whole_strips
from netform.models.heterogeneity.tetrads.criterion import Sharing, anchor_sets, meat_of
from netform.models.heterogeneity.tetrads.passes import Passes
from netform.models.heterogeneity.tetrads.strips import (
    CROSS,
    DOUBLE_STRIP,
    LOGS,
    MISS,
    OWN_SQUARES,
    VARIANCE,
    Derivatives,
    Halves,
    Round,
    Tallies,
    add_cross,
    add_halves,
    empty_halves,
    log_round,
    newton_round,
    score_round,
    set_odds,
    zero_derivatives,
)
from netform.models.terms.dyads import LINK, NO_LINK, dense
from netform.models.terms.samples import Sample

# The two sides of a rectangle. A round looks for the k-halves in row 0.
_K = 0
_J = 1

_MOST_DERIVATIVE_TASKS = 16
_MOST_SCORE_TASKS = 8  # fewer, since each returns an array with every pair


class _Dense(NamedTuple):
    w: Array  # [i, term, j]
    states: Array  # [i, j]
    directed: bool


class _Scratch(NamedTuple):
    """A task's room to work in."""

    members: Array  # [side, place]: who each j and each k is
    sides: Halves  # their halves, in a row for each side
    j: Halves  # the j-halves again, each in a row of its own, repeated along one strip
    tallies: Tallies


class Rectangular(Passes):
    """A `Criterion`."""

    def __init__(self, sample: Sample) -> None:
        w, states = dense(sample.dyads)
        self._network = _Dense(w, states, sample.directed)
        self._size = sample.size
        self._terms = len(sample.dyads.kinds)
        self._arcs = int(sample.count(LINK).sum())
        self._anchor_sets = anchor_sets(self._size, self._arcs, _MOST_DERIVATIVE_TASKS)

    def score_tasks(self, beta: Array, sharing: Sharing) -> list[Callable[[], Array]]:
        sets = anchor_sets(self._size, self._arcs, _MOST_SCORE_TASKS)
        return [partial(self._scores, anchors, beta, sharing) for anchors in sets]

    def meat(self, total: Array, sharing: Sharing) -> Array:
        if self._network.directed:
            return meat_of(total, directed=True, sharing=sharing)
        return meat_of((total + total.transpose(0, 2, 1)) / 2, directed=False, sharing=sharing)

    def _pass(self, anchors: Array, beta: Array, what: int) -> Derivatives:
        derivatives = zero_derivatives(self._terms)
        _add_derivatives(self._network, anchors, beta, self._scratch(), derivatives, what)
        return derivatives

    def _scores(self, anchors: Array, beta: Array, sharing: Sharing) -> Array:
        scores = np.zeros((self._terms, self._size, self._size))
        _add_scores(self._network, anchors, beta, self._scratch(), scores, sharing.diagonals)
        return scores

    def _scratch(self) -> _Scratch:
        size, terms = self._size, self._terms
        width = (size // DOUBLE_STRIP + 1) * DOUBLE_STRIP
        tallies = Tallies(  # large enough for either kind of round
            by_j=aligned_zeros(size, max(terms, CROSS), LANES),
            by_k=aligned_zeros(CROSS + terms, width),
            work=aligned_zeros(size, LANES),
        )
        members = np.zeros((2, width), np.uint32)
        return _Scratch(members, empty_halves(2, terms, width), empty_halves(size, terms, LANES), tallies)


@helper
def _add_derivatives(
    network: _Dense, anchors: Array, beta: Array, scratch: _Scratch, derivatives: Derivatives, what: int
) -> None:
    """Of the cycles whose lowest-numbered agent is an anchor; or whose lower sender is, if links are directed."""
    _, sides, j, tallies = scratch
    by_j, by_k, work = tallies
    for i in anchors:
        lowest_receiver = 0 if network.directed else i + 1
        for l in range(i + 1, len(network.states)):
            rows, width, moderate = _load_rectangle(network, i, l, lowest_receiver, beta, scratch)
            current = Round(j, rows, sides, width, 0, moderate)
            if what == LOGS:
                log_round(current, work, derivatives.logs)
                continue
            newton_round(current, tallies, what == OWN_SQUARES)
            add_halves(sides.x[_K], by_k, width, derivatives)
            add_cross(sides.x[_K], by_k, width, derivatives)

            # `by_k` is free again, and takes each j's sums, so that they lie in a row as the j-halves do.
            for tally in range(MISS, VARIANCE + 1):
                for row in range(rows):
                    by_k[tally, row] = total(load(by_j, (row, tally, 0)))
                    store(by_j, (row, tally, 0), splat(0.0))
                for row in range(rows, whole_strips(rows)):
                    by_k[tally, row] = 0.0
            add_halves(sides.x[_J], by_k, rows, derivatives)


@helper
def _add_scores(
    network: _Dense, anchors: Array, beta: Array, scratch: _Scratch, scores: Array, diagonals: bool
) -> None:
    """Add each cycle's score to `scores[term, ·, ·]` at each of its dyads.

    If links are directed, that gives P. If not, a cycle is in two rectangles, those of il and of jk. Its links and gaps
    are in both, once in each direction, so P is the mean of the scores and their transpose.
    """
    members, sides, j, tallies = scratch
    for i in anchors:
        for l in range(i + 1, len(network.states)):
            rows, width, moderate = _load_rectangle(network, i, l, 0, beta, scratch)
            score_round(Round(j, rows, sides, width, 0, moderate), tallies)
            for term in range(len(beta)):
                from_i = scores[term, i]
                from_l = scores[term, l]
                whole_rectangle = 0.0
                for row in range(rows):  # the pairs ij and lj
                    score = total(load(tallies.by_j, (row, term, 0)))
                    store(tallies.by_j, (row, term, 0), splat(0.0))
                    from_i[members[_J, row]] += score
                    from_l[members[_J, row]] += score
                    whole_rectangle += score
                for place in range(width):  # the pairs ik and lk
                    from_i[members[_K, place]] += tallies.by_k[term, place]
                    from_l[members[_K, place]] += tallies.by_k[term, place]
                if diagonals:
                    from_i[l] += 2 * whole_rectangle  # the pair il is in this rectangle alone, and the mean halves it


@helper
def _load_rectangle(
    network: _Dense, i: int, l: int, lowest_receiver: int, beta: Array, scratch: _Scratch
) -> tuple[int, int, bool]:
    """Find the halves of i and l's rectangle. Returns how many j and k it has, and whether their odds are moderate."""
    members, sides, j, _ = scratch
    from_i = network.states[i, lowest_receiver:]
    from_l = network.states[l, lowest_receiver:]
    rows = width = 0
    for at in range(len(from_i)):
        # Each agent is written down, and stays only if the count moves on. That keeps branches out of the loop.
        members[_J, np.uint32(rows)] = lowest_receiver + at
        members[_K, np.uint32(width)] = lowest_receiver + at
        rows += (from_i[at] == LINK) & (from_l[at] == NO_LINK)
        width += (from_l[at] == LINK) & (from_i[at] == NO_LINK)
    if rows == 0 or width == 0:
        return 0, 0, True

    moderate = True
    for side, count, linked, unlinked in ((_K, width, l, i), (_J, rows, i, l)):
        for term in range(len(beta)):
            w_linked = network.w[linked, term]
            w_unlinked = network.w[unlinked, term]
            for place in range(count):
                sides.x[side, term, place] = w_linked[members[side, place]] - w_unlinked[members[side, place]]
        for place in range(count):
            sides.mask[side, place] = 1.0
        moderate &= set_odds(sides, side, beta, count)

    for row in range(rows):
        store(j.odds, (row, 0), splat(sides.odds[_J, row]))
        store(j.log_odds, (row, 0), splat(sides.log_odds[_J, row]))
        store(j.mask, (row, 0), splat(1.0))
        for term in range(len(beta)):
            store(j.x, (row, term, 0), splat(sides.x[_J, term, row]))
    return rows, width, moderate
