"""The dynamic models from their definitions, on dense matrices."""

from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np
from scipy.special import expit, log_expit

from reference.logit import logit


def stable_dyads(waves, present=None):
    """{(i, j): (D2, D3 - D0, R1 - R0)} in four dense waves. NaN is unobserved, and never equals anything.

    `present[wave, agent]` says who was in the network.
    """
    d0, d1, d2, d3 = waves
    found = {}
    for i, j in combinations(range(len(d0)), 2):
        if present is not None and not present[:, [i, j]].all():
            continue
        if np.isnan([d0[i], d0[j], d3[i]]).any():  # x would be unknown
            continue
        others = [k for k in range(len(d0)) if k not in (i, j)]
        friends = [k for k in others if d1[i, k] or d1[j, k]]
        a = d1[i, j] + d2[i, j] == 1
        b = all(d1[end, k] == d2[end, k] == d3[end, k] for end in (i, j) for k in others)
        c = all((d1[k] == d2[k]).all() for k in friends)
        if a and b and c:
            found[i, j] = (d2[i, j], d3[i, j] - d0[i, j], d1[i] @ d1[j] - d0[i] @ d0[j])
    return found


def stable_logit(waves):
    rows = [item for first in range(len(waves) - 3) for item in stable_dyads(waves[first : first + 4]).items()]
    values = np.array([row for _, row in rows])
    beta, inverse, scores = logit(values[:, 1:], values[:, 0])
    if len(waves) == 4:
        return beta, np.sqrt(np.diag(inverse))
    by_dyad = defaultdict(float)
    for (dyad, _), score in zip(rows, scores, strict=True):
        by_dyad[dyad] += score
    sums = np.array(list(by_dyad.values()))
    return beta, np.sqrt(np.diag(inverse @ sums.T @ sums @ inverse))


def log_likelihood(x, y, theta, firth):
    """A logit's, at one θ or at an array of them, with or without Firth's penalty."""
    index = theta @ x.T
    value = log_expit((2 * y - 1) * index).sum(axis=-1)
    if firth:
        information = np.einsum("...n,ni,nj->...ij", expit(index) * expit(-index), x, x)
        value = value + np.linalg.slogdet(information).logabsdet / 2
    return value


def maximum_score_criterion(x, y, degrees):
    """Σ (D2 − D1) sgn(x'θ), with θ at each of these angles."""
    theta = [np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]
    return (2 * y - 1) @ np.sign(x @ theta)


def dynamic_logit(waves):
    """Estimates, standard errors and the number of rows. Each wave is a matrix of links and one of observed pairs."""
    x, y = [], []
    for (before, seen_before), (after, seen_after) in pairwise(waves):
        seen = seen_before & seen_after
        x.append(np.column_stack([np.ones(seen.sum()), before[seen], (before @ before)[seen]]))
        y.append(after[seen])
    beta, inverse, scores = logit(np.concatenate(x), np.concatenate(y))
    return beta, np.sqrt(inverse.diagonal()), len(scores)
