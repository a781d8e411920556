"""The inner loops that the streamed and the rectangular routes share. `logit` defines the notation.

Given i and l, a cycle's x splits in two:

    x = x_j + x_k,    with x_j = W_ij − W_lj and x_k = W_lk − W_ik.

So the odds against the observed cycle are a product, (1 − p)/p = exp(−x_j'β)·exp(−x_k'β), and the inner loops need no
exponential. With v = p(1 − p), the derivatives split as well:

    gradient     Σ (1 − p) x_j + Σ (1 − p) x_k
    information  Σ v x_j x_j' + Σ v x_k x_k' + Σ v x_j x_k' + Σ v x_k x_j'

Only the last two need both halves at once. A *round* takes several rows of j-halves, and sets each against one row of
k-halves. It works on *strips* of eight places of a row; see base/lanes.py. The tests compare both routes with
`logit_sums` on the listed cycles, and whole fits with tests/reference/tetrads.py.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper
from netform.base.lanes import LANES, aligned_zeros, load, splat, store, total, whole_strips
from netform.base.odds import LARGEST_INDEX, fill_odds
from netform.models.fitting.newton import Sums
from netform.models.heterogeneity.tetrads.criterion import symmetric

# What a row of `Tallies` sums in a Newton round.
MISS = 0  # 1 − p
VARIANCE = 1  # v
CROSS = 2  # v·x_j, in one row for each term from here on

# What a pass over the cycles sums.
DERIVATIVES = 0
OWN_SQUARES = 1  # Σ ss', in the place of the information
LOGS = 2  # −Σ log p

# The rows of `Derivatives.logs`.
_PRODUCT = 0  # of 1/p; its logarithm is taken only once it has grown
_SUM = 1
_GROWN = 1e40  # times the largest odds, exp(600), this is still a double

DOUBLE_STRIP = 2 * LANES  # the exponential is quickest on a multiple of this, so every row of halves has room for one


class Halves(NamedTuple):
    x: Array  # [row, term, place]: x_j or x_k
    log_odds: Array  # [row, place]: −x'β
    mask: Array  # [row, place]: 1 where the half is part of a cycle, and 0 elsewhere
    odds: Array  # [row, place]: mask·exp(−x'β)


class Round(NamedTuple):
    j: Halves
    rows: int  # of j that are in use
    k: Halves  # only row 0 is used
    width: int  # the places of k that are in use
    j_place: int  # where the one strip of j starts that goes with every strip of k
    moderate: bool  # false if a half's own odds would overflow


class Tallies(NamedTuple):
    """A round's sums over cycles. It adds to `by_j`, and overwrites `by_k`."""

    by_j: Array  # [row, what, place]
    by_k: Array  # [what, place]
    work: Array  # [row, lane]: room for one strip of each row


class Derivatives(NamedTuple):
    """Running sums. Each has a last axis of lanes, which are added together at the end."""

    gradient: Array  # [term]
    squares: Array  # [term, term]: the lower triangle of Σ v (x_j x_j' + x_k x_k')
    cross: Array  # [term, term]: Σ v x_j x_k'
    logs: Array  # [_PRODUCT or _SUM]


def empty_halves(rows: int, terms: int, width: int) -> Halves:
    log_odds, mask, odds = aligned_zeros(3, rows, width)
    return Halves(aligned_zeros(rows, terms, width), log_odds, mask, odds)


def zero_derivatives(terms: int) -> Derivatives:
    squares, cross = aligned_zeros(2, terms, terms, LANES)
    logs = aligned_zeros(2, LANES)
    logs[_PRODUCT] = 1.0
    return Derivatives(aligned_zeros(terms, LANES), squares, cross, logs)


def as_sums(derivatives: Derivatives) -> Sums:
    gradient, squares, cross, _ = (by_lane.sum(axis=-1) for by_lane in derivatives)
    return Sums(gradient, information=symmetric(squares) + cross + cross.T, gross=squares.diagonal())


def as_criterion(derivatives: Derivatives) -> float:
    return -float(derivatives.logs[_SUM].sum() + np.log(derivatives.logs[_PRODUCT]).sum())


@helper
def set_odds(halves: Halves, row: int, beta: Array, width: int) -> bool:
    """Work out one row's odds from its x and mask. False if they are too extreme to be multiplied."""
    for place in range(width, whole_strips(width)):
        halves.mask[row, place] = 0.0
    for place in range(0, width, LANES):
        log_odds = splat(0.0)
        for term in range(len(beta)):
            log_odds = log_odds - splat(beta[term]) * load(halves.x, (row, term, place))
        store(halves.log_odds, (row, place), log_odds)
    padded = (width + DOUBLE_STRIP - 1) // DOUBLE_STRIP * DOUBLE_STRIP
    return fill_odds(halves.log_odds[row], halves.mask[row], halves.odds[row], padded)


@helper
def _extreme_odds(current: Round, first: int, odds: Array) -> None:
    """`odds[row, lane]` for the strip of cycles that starts at a place, with one exponential for each."""
    j, rows, k, _, j_place, _ = current
    for row in range(rows):
        for place in range(first, first + LANES):
            log_odds = min(j.log_odds[row, j_place + place - first] + k.log_odds[0, place], 2 * LARGEST_INDEX)
            odds[row, place - first] = j.mask[row, j_place + place - first] * k.mask[0, place] * np.exp(log_odds)


@helper
def newton_round(current: Round, tallies: Tallies, own_squares: bool) -> None:
    """Sum 1 − p and v for each j-half and each k-half, and v·x_j for each k-half.

    With `own_squares`, (1 − p)² stands in for v. The information then comes out as Σ ss', for the scores s = (1 − p)x.
    """
    j, rows, k, width, j_place, moderate = current
    by_j, by_k, work = tallies
    one = splat(1.0)
    for place in range(0, width, LANES):
        if not moderate:
            _extreme_odds(current, place, work)
        k_odds = load(k.odds, (0, place))
        k_miss = k_variance = splat(0.0)
        for row in range(rows):
            odds = k_odds * load(j.odds, (row, j_place)) if moderate else load(work, (row, 0))
            p = one / (one + odds)
            miss = odds * p
            variance = miss * miss if own_squares else miss * p
            store(work, (row, 0), variance)
            store(by_j, (row, MISS, j_place), load(by_j, (row, MISS, j_place)) + miss)
            store(by_j, (row, VARIANCE, j_place), load(by_j, (row, VARIANCE, j_place)) + variance)
            k_miss += miss
            k_variance += variance
        store(by_k, (MISS, place), k_miss)
        store(by_k, (VARIANCE, place), k_variance)
        for term in range(j.x.shape[1]):
            cross = splat(0.0)
            for row in range(rows):
                cross += load(work, (row, 0)) * load(j.x, (row, term, j_place))
            store(by_k, (CROSS + term, place), cross)


@helper
def log_round(current: Round, work: Array, logs: Array) -> None:
    """Add −log p = log(1 + odds) for each cycle. Multiplying is far quicker than taking a logarithm of each."""
    j, rows, k, width, j_place, moderate = current
    product = load(logs, (_PRODUCT, 0))
    for place in range(0, width, LANES):
        if not moderate:
            _extreme_odds(current, place, work)
        k_odds = load(k.odds, (0, place))
        for row in range(rows):
            odds = k_odds * load(j.odds, (row, j_place)) if moderate else load(work, (row, 0))
            product = product * (splat(1.0) + odds)
            if total(product) > _GROWN:
                store(logs, (_PRODUCT, 0), product)
                for lane in range(LANES):
                    logs[_SUM, lane] += np.log(logs[_PRODUCT, lane])
                product = splat(1.0)
    store(logs, (_PRODUCT, 0), product)


@helper
def add_halves(x: Array, sums: Array, width: int, derivatives: Derivatives) -> None:
    """Add Σ (1 − p) x and Σ v xx' for a row of halves `x[term, place]`, from their `sums[MISS or VARIANCE, place]`."""
    gradient, squares, _, _ = derivatives
    for term in range(len(x)):
        running = load(gradient, (term, 0))
        for place in range(0, width, LANES):
            running += load(sums, (MISS, place)) * load(x, (term, place))
        store(gradient, (term, 0), running)
        for other in range(term + 1):
            running = load(squares, (term, other, 0))
            for place in range(0, width, LANES):
                running += load(sums, (VARIANCE, place)) * load(x, (term, place)) * load(x, (other, place))
            store(squares, (term, other, 0), running)


@helper
def add_cross(x_k: Array, by_k: Array, width: int, derivatives: Derivatives) -> None:
    """Add Σ v x_j x_k' for a row of k-halves."""
    cross = derivatives.cross
    for term in range(len(x_k)):
        for other in range(len(x_k)):
            running = load(cross, (term, other, 0))
            for place in range(0, width, LANES):
                running += load(by_k, (CROSS + term, place)) * load(x_k, (other, place))
            store(cross, (term, other, 0), running)


@helper
def score_round(current: Round, tallies: Tallies) -> None:
    """Sum the scores (1 − p)x into `by_j[row, term, lane]` and `by_k[term, place]`."""
    j, rows, k, width, j_place, moderate = current
    by_j, by_k, misses = tallies
    for place in range(0, width, LANES):
        if not moderate:
            _extreme_odds(current, place, misses)
        k_odds = load(k.odds, (0, place))
        for row in range(rows):
            odds = k_odds * load(j.odds, (row, j_place)) if moderate else load(misses, (row, 0))
            store(misses, (row, 0), odds / (splat(1.0) + odds))
        for term in range(j.x.shape[1]):
            x_k = load(k.x, (0, term, place))
            k_score = splat(0.0)
            for row in range(rows):
                score = load(misses, (row, 0)) * (load(j.x, (row, term, j_place)) + x_k)
                store(by_j, (row, term, 0), load(by_j, (row, term, 0)) + score)
                k_score += score
            store(by_k, (term, place), k_score)
