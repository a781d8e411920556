"""A test of one value of (α, γ) on networks of three, whichever equilibrium each plays.

The survey (Graham 2014) stops at the inequalities, so this test is not its own. The share of two-stars is a moment
equality, and those of empty and one-link networks are each bounded; the triangles' bounds follow. With n_s networks of
shape s out of n, the statistic is the likelihood ratio against the nearest probabilities π that the bounds allow:

    LR = min over π of  2·Σ_s n_s·[log(n_s / n) − log π_s].

It is referred to a χ² whose degrees of freedom are the restrictions that bind at that π, as in the conditional
chi-squared test of Cox and Shi (2023). The slow twin is `likelihood_ratio` in tests/reference/static_game.py.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import special

from netform.base.arrays import Array
from netform.models.static_game.game import EMPTY, ONE_EDGE, SHAPES, TWO_STAR, Bounds, triad_bounds

_MOST_RESTRICTIONS = 3
# Too small to matter, these keep a count or a probability of zero from giving NaN.
_TINY_COUNT = 1e-12
_TINY_PROBABILITY = 1e-300


def region_test(counts: Array, alpha: Array, gamma: Array) -> Array:
    """The p-value of each point (α, γ). `counts[shape]` are the networks with 0 to 3 links."""
    statistic, binding = likelihood_ratio(counts, alpha, gamma)
    return special.chdtrc(binding, statistic)  # the χ² distribution's upper tail


def likelihood_ratio(counts: Array, alpha: Array, gamma: Array) -> tuple[Array, Array]:
    """For each point, LR and the number of restrictions that bind. It tries each set of them that could."""
    bounds = triad_bounds(alpha, gamma)
    unrestricted = special.xlogy(counts, counts / counts.sum()).sum()  # the log likelihood at the sample's shares
    least = np.full(len(alpha), np.inf)
    binding = np.full(len(alpha), _MOST_RESTRICTIONS)
    for held in _ways_to_bind(bounds):
        probabilities = _most_likely(counts, held)
        restricted = counts @ np.log(probabilities + _TINY_PROBABILITY)
        statistic = 2 * (unrestricted - restricted)
        is_better = _is_allowed(probabilities, bounds) & (statistic < least)
        least = np.where(is_better, statistic, least)
        binding = np.where(is_better, len(held), binding)
    return np.maximum(least, 0), binding  # rounding could take it below zero


def _ways_to_bind(bounds: Bounds) -> Iterator[dict[int, Array]]:
    """The probabilities that are held fixed, by shape. Each of the two bounded ones is free, or at either bound."""
    for empty_bound, one_edge_bound in product((None, bounds.lower, bounds.upper), repeat=2):
        held = {TWO_STAR: bounds.lower[TWO_STAR]}
        if empty_bound is not None:
            held[EMPTY] = empty_bound[EMPTY]
        if one_edge_bound is not None:
            held[ONE_EDGE] = one_edge_bound[ONE_EDGE]
        yield held


def _most_likely(counts: Array, held: dict[int, Array]) -> Array:
    """π[shape, point]. The free shapes share what the held ones leave, in proportion to their counts."""
    left = np.maximum(1 - sum(held.values()), 0)
    free = [shape for shape in SHAPES if shape not in held]
    weights = counts + _TINY_COUNT
    by_shape = dict(held)
    for shape in free:
        by_shape[shape] = left * weights[shape] / weights[free].sum()
    return np.array([by_shape[shape] for shape in SHAPES])


def _is_allowed(probabilities: Array, bounds: Bounds) -> Array:
    is_allowed = np.ones(probabilities[EMPTY].shape, bool)
    for shape in (EMPTY, ONE_EDGE):
        is_allowed &= (bounds.lower[shape] <= probabilities[shape]) & (probabilities[shape] <= bounds.upper[shape])
    return is_allowed
