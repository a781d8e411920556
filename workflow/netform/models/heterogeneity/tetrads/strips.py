"""The inner loops over alternating four-cycles: ij and lk linked, ik and lj not.

A term's regressor splits in two, `x = (W_ij − W_lj) + (W_lk − W_ik)`: a *friend* half that does not involve k, and an
*arc* half that does not involve j. So its odds are a product, and the inner loops need no exponential. A round pairs
one row of arc halves, eight at a time, with each row of friend halves. With `along` 1 a friend row runs beside the
arcs; with 0 its first strip repeats one value, which goes with them all.
"""

from typing import NamedTuple

import numpy as np

from netform.base.compiled import helper
from netform.base.lanes import LANES, aligned_zeros, load, splat, store
from netform.models.terms.dyads import fill_odds
from netform.networks.network import Array


class Halves(NamedTuple):
    """Half-terms `x[row, term, lane]`, and the odds against the observed pattern, 0 where no term is."""

    x: Array
    log_odds: Array
    mask: Array
    odds: Array
    states: Array


def empty_halves(rows: int, terms: int, width: int) -> Halves:
    log_odds, mask, odds = aligned_zeros(3, rows, width)
    return Halves(aligned_zeros(rows, terms, width), log_odds, mask, odds, np.zeros(width, np.int8))


@helper
def set_odds(halves: Halves, row: int, beta: Array, width: int) -> bool:
    """Fill whole strips of eight; those past the width hold no term."""
    padded = (width + LANES - 1) // LANES * LANES
    for l in range(width, padded):
        halves.mask[row, l] = 0.0
    for l in range(0, padded, LANES):
        log_odds = splat(0.0)
        for term in range(len(beta)):
            log_odds = log_odds - splat(beta[term]) * load(halves.x, (row, term, l))
        store(halves.log_odds, (row, l), log_odds)
    return fill_odds(halves.log_odds[row], halves.mask[row], halves.odds[row], (width + 15) // 16 * 16)


@helper
def _extreme_odds(friend: Halves, count: int, arc: Halves, l: int, along: int, odds: Array) -> None:
    """`odds[row, lane]` of whole terms, one exponential each, where the halves' own would overflow."""
    for row in range(count):
        for at in range(l, l + LANES):
            log_odds = min(friend.log_odds[row, at * along] + arc.log_odds[0, at], 600.0)
            odds[row, at - l] = friend.mask[row, at * along] * arc.mask[0, at] * np.exp(log_odds)


@helper
def newton_round(
    friend: Halves,
    count: int,
    arc: Halves,
    width: int,
    along: int,
    moderate: bool,
    work: Array,
    by_friend: Array,
    by_arc: Array,
) -> None:
    """Sum 1 − p and v = p(1 − p) by friend and by arc, and v times the friend half by arc."""
    one = splat(1.0)
    for l in range(0, width, LANES):
        if not moderate:
            _extreme_odds(friend, count, arc, l, along, work)
        arc_odds = load(arc.odds, (0, l))
        arc_miss = arc_variance = splat(0.0)
        for row in range(count):
            odds = arc_odds * load(friend.odds, (row, l * along)) if moderate else load(work, (row, 0))
            hit = one / (one + odds)
            miss = odds * hit
            variance = miss * hit
            store(work, (row, 0), variance)
            store(by_friend, (row, 0, l * along), load(by_friend, (row, 0, l * along)) + miss)
            store(by_friend, (row, 1, l * along), load(by_friend, (row, 1, l * along)) + variance)
            arc_miss += miss
            arc_variance += variance
        store(by_arc, (0, l), arc_miss)
        store(by_arc, (1, l), arc_variance)
        for term in range(friend.x.shape[1]):
            mixed = splat(0.0)
            for row in range(count):
                mixed += load(work, (row, 0)) * load(friend.x, (row, term, l * along))
            store(by_arc, (2 + term, l), mixed)


@helper
def collect(x: Array, weights: Array, width: int, gradient: Array, squares: Array) -> None:
    """One half's share of the gradient and of the information; `weights` has 1 − p, then v."""
    for term in range(len(x)):
        running = load(gradient, (term, 0))
        for l in range(0, width, LANES):
            running += load(weights, (0, l)) * load(x, (term, l))
        store(gradient, (term, 0), running)
        for other in range(term + 1):
            running = load(squares, (term, other, 0))
            for l in range(0, width, LANES):
                running += load(weights, (1, l)) * load(x, (term, l)) * load(x, (other, l))
            store(squares, (term, other, 0), running)


@helper
def collect_cross(by_arc: Array, x: Array, width: int, cross: Array) -> None:
    for term in range(len(x)):
        for other in range(len(x)):
            running = load(cross, (term, other, 0))
            for l in range(0, width, LANES):
                running += load(by_arc, (2 + term, l)) * load(x, (other, l))
            store(cross, (term, other, 0), running)


@helper
def score_round(
    friend: Halves,
    count: int,
    arc: Halves,
    width: int,
    along: int,
    moderate: bool,
    work: Array,
    by_friend: Array,
    by_arc: Array,
) -> None:
    """Sum the terms' scores (1 − p)x by friend, lane by lane, and by arc."""
    one = splat(1.0)
    for l in range(0, width, LANES):
        if not moderate:
            _extreme_odds(friend, count, arc, l, along, work)
        arc_odds = load(arc.odds, (0, l))
        for row in range(count):
            odds = arc_odds * load(friend.odds, (row, l * along)) if moderate else load(work, (row, 0))
            store(work, (row, 0), odds / (one + odds))
        for term in range(friend.x.shape[1]):
            arc_x, arc_score = load(arc.x, (0, term, l)), splat(0.0)
            for row in range(count):
                score = load(work, (row, 0)) * (load(friend.x, (row, term, l * along)) + arc_x)
                store(by_friend, (row, term, 0), load(by_friend, (row, term, 0)) + score)
                arc_score += score
            store(by_arc, (term, l), arc_score)
