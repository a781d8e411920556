"""Equilibria, and what they imply for networks of three agents."""

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.logit import expit


def extreme_equilibrium(shocks: Array, alpha: float, gamma: float, greatest: bool) -> Array:
    """The least or greatest equilibrium, for symmetric `shocks[..., i, j]` and γ ≥ 0.

    Best replies lead there from the empty network or the complete one.
    """
    pairs = ~np.eye(shocks.shape[-1], dtype=bool)
    links = np.broadcast_to(pairs * float(greatest), shocks.shape)
    while not np.array_equal(links, replies := (pairs & (alpha + gamma * links @ links >= shocks)).astype(float)):
        links = replies
    return links


def triad_bounds(alpha: Array, gamma: Array) -> tuple[Array, Array]:
    """The least and greatest probability of 0, 1, 2 and 3 links, along the first axis.

    A pair with a low shock always links, one with a medium shock only if it shares a friend, and one with a high shock
    never. Three medium shocks allow no link or all; one low and two medium allow one link or all.
    """
    low, high = expit(alpha + 0 * gamma), expit(-alpha - gamma)
    medium = np.maximum(expit(alpha + gamma) - low, 0)
    empty = high**3 + 3 * high * medium * (high + medium)
    lower = np.array([empty, 3 * low * high * (high + 2 * medium), 3 * low**2 * high, low**2 * (low + 3 * medium)])
    all_medium, two_medium = medium**3, 3 * low * medium**2
    return lower, lower + np.array([all_medium, two_medium, 0 * low, all_medium + two_medium])
