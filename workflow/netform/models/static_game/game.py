"""The game's equilibria, and what they imply for networks of three agents (Graham 2014, section 2).

All pairs choose at once, by the survey's equation 16:

    D_ij = 1(α + γ·R_ij − U_ij ≥ 0),    with γ ≥ 0.

R_ij counts shared friends; the survey writes F_ij(D). Its shocks U have any known distribution, and ours are logistic.
The slow twins are `equilibria` and `triad_bounds` in tests/reference/static_game.py.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.logit import expit

# The shapes of a network of three, which are also their numbers of links.
EMPTY = 0
ONE_EDGE = 1
TWO_STAR = 2
TRIANGLE = 3
SHAPES = (EMPTY, ONE_EDGE, TWO_STAR, TRIANGLE)


class Bounds(NamedTuple):
    """The least and the greatest probability of each shape, over all ways to choose among equilibria."""

    lower: Array  # [shape, point]
    upper: Array


def triad_bounds(alpha: Array, gamma: Array) -> Bounds:
    """The survey's inequalities 19, at each point (α, γ).

    A pair with a low shock (L) always links, one with a medium shock (M) only if it shares a friend, and one with a
    high shock (H) never. The three shocks then allow these equilibria:

        HHH, MHH, MMH   empty               MMM   empty or triangle
        LHH, LMH        one edge            LMM   one edge or triangle
        LLH             two-star
        LLL, LLM        triangle

    The survey has two misprints here. It takes the chance of a medium shock as F(α + γ), and not F(α + γ) − F(α). And
    it leaves out how many orderings each pattern has: 3 if two shocks are alike, and 6 for LMH.
    """
    low = expit(alpha)
    medium = np.maximum(expit(alpha + gamma) - low, 0)  # rounding could take it below zero
    high = expit(-alpha - gamma)

    empty = high**3 + 3 * high * medium * (high + medium)  # HHH + 3·MHH + 3·MMH
    one_edge = 3 * low * high * (high + 2 * medium)  # 3·LHH + 6·LMH
    two_star = 3 * low**2 * high  # 3·LLH
    triangle = low**2 * (low + 3 * medium)  # LLL + 3·LLM
    empty_or_triangle = medium**3  # MMM
    one_edge_or_triangle = 3 * low * medium**2  # 3·LMM
    undecided = empty_or_triangle + one_edge_or_triangle
    return Bounds(
        lower=np.array([empty, one_edge, two_star, triangle]),
        upper=np.array([empty + empty_or_triangle, one_edge + one_edge_or_triangle, two_star, triangle + undecided]),
    )


def extreme_equilibrium(shocks: Array, alpha: float, gamma: float, *, greatest: bool) -> Array:
    """D[..., i, j] in the least or the greatest equilibrium, for symmetric `shocks[..., i, j]`.

    Since γ ≥ 0, best replies lead to the least from the empty network, and to the greatest from the complete one. This
    is not in the survey.
    """
    is_pair = ~np.eye(shocks.shape[-1], dtype=bool)
    links = np.zeros(shocks.shape)
    if greatest:
        links = np.where(is_pair, 1.0, links)
    while True:
        shared_friends = links @ links
        replies = (is_pair & (alpha + gamma * shared_friends >= shocks)).astype(float)
        if np.array_equal(replies, links):
            return links
        links = replies
