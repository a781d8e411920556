from itertools import combinations, permutations

import numpy as np
from scipy import integrate, stats
from scipy.sparse.csgraph import shortest_path
from scipy.special import expit


def seen_at_meetings(d, order):
    """{(i, j): (j's degree, its square, two steps apart, three steps apart)} just before the pair met."""
    now, seen = np.zeros_like(d), {}
    steps = shortest_path(now)
    for i, j in order:
        for own, alter in ((i, j), (j, i)):
            seen[own, alter] = (now[alter].sum(), now[alter].sum() ** 2, steps[i, j] == 2, steps[i, j] == 3)
        if d[i, j]:
            now[i, j] = now[j, i] = 1
            steps = shortest_path(now)
    return seen


def link_chance(one, other, transfers=False):
    if not transfers:
        return expit(one) * expit(other)
    return integrate.quad(lambda shock: expit(one + other + shock) * stats.logistic.pdf(shock), -60, 60, epsabs=1e-14)[
        0
    ]


def likelihood(d, w, order, theta, transfers=False):
    """`w[i, j]` starts with the intercept, and the last axis of `theta` ends with the four network effects."""
    seen, total = seen_at_meetings(d, order), 1.0
    for i, j in order:
        chance = link_chance(theta @ np.r_[w[i, j], seen[i, j]], theta @ np.r_[w[j, i], seen[j, i]], transfers)
        total = total * (chance if d[i, j] else 1 - chance)
    return total


def summed_over_orders(d, w, theta):
    orders = list(permutations(combinations(range(len(d)), 2)))
    return sum(likelihood(d, w, order, theta) for order in orders) / len(orders)
