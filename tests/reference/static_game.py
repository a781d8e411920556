"""The static game by its definitions: every network is tried as an equilibrium."""

import math
from itertools import product

import numpy as np
from scipy import optimize
from scipy.special import expit, xlogy


def symmetric(values, size):
    """The matrix that has these values for the pairs i < j."""
    matrix = np.zeros((size, size))
    matrix[np.triu_indices(size, 1)] = values
    return matrix + matrix.T


def equilibria(shocks, alpha, gamma):
    size = len(shocks)
    found = []
    for links in product((0, 1), repeat=math.comb(size, 2)):
        d = symmetric(links, size)
        replies = alpha + gamma * d @ d >= shocks
        if (np.triu(replies, 1) == np.triu(d)).all():
            found.append(d)
    return found


def triad_bounds(alpha, gamma):
    """The chance that a shape is the only equilibrium, and that it is one, over the 27 patterns of three shocks."""
    chances = np.diff([0, expit(alpha), expit(alpha + gamma), 1])  # of a low, a medium and a high shock
    shocks = np.array([alpha - 1, alpha + gamma / 2, alpha + gamma + 1])  # one of each
    lower = np.zeros(4)
    upper = np.zeros(4)
    for pattern in map(list, product(range(3), repeat=3)):
        shapes = list({int(d.sum()) // 2 for d in equilibria(symmetric(shocks[pattern], 3), alpha, gamma)})
        upper[shapes] += chances[pattern].prod()
        if len(shapes) == 1:
            lower[shapes] += chances[pattern].prod()
    return lower, upper


def likelihood_ratio(counts, alpha, gamma):
    """By a numerical search over the probabilities of an empty network and of one link, within their bounds."""
    lower, upper = triad_bounds(alpha, gamma)
    two_star = lower[2]

    def statistic(free):
        empty, one_edge = free
        probabilities = [empty, one_edge, two_star, 1 - empty - one_edge - two_star]
        return 2 * (xlogy(counts, counts / counts.sum()) - xlogy(counts, probabilities)).sum()

    box = optimize.Bounds(lower[:2], upper[:2])
    return optimize.minimize(statistic, (box.lb + box.ub) / 2, bounds=box, tol=1e-12).fun
