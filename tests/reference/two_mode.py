"""Two-mode networks from their definitions.

`d[source, target]` is 1 for a link, 0 for none, and NaN if unobserved. `w[source, target]` has that pair's covariates.
"""

from itertools import combinations, permutations

import numpy as np

from reference.logit import logit


def tetrad_logit(d, w):
    """Every two sources, with every two targets of which each has just one."""
    x, pairs = [], []
    for i, l in combinations(range(d.shape[0]), 2):
        for j, k in permutations(range(d.shape[1]), 2):
            if (d[i, j], d[l, k], d[i, k], d[l, j]) == (1, 1, 0, 0):
                x.append(w[i, j] + w[l, k] - w[i, k] - w[l, j])
                pairs.append([(i, j), (l, k), (i, k), (l, j)])
    beta, inverse, scores = logit(np.array(x), y=1.0)
    by_pair = np.zeros(w.shape)
    for score, own in zip(scores, pairs, strict=True):
        for pair in own:
            by_pair[pair] += score
    return beta, np.sqrt(np.diag(inverse @ np.einsum("ijk,ijm->km", by_pair, by_pair) @ inverse))


def dyadic_logit(waves):
    """Graham's (2024) variance: products of row sums, plus products of column sums, less each pair's own."""
    d, w = (np.array(each) for each in zip(*waves, strict=True))
    is_observed = ~np.isnan(d)
    beta, inverse, scores = logit(np.c_[np.ones(is_observed.sum()), w[is_observed]], d[is_observed])
    by_pair = np.zeros((*d.shape, len(beta)))
    by_pair[is_observed] = scores
    by_pair = by_pair.sum(axis=0)
    rows, columns, own = by_pair.sum(axis=1), by_pair.sum(axis=0), by_pair.reshape(-1, len(beta))
    return beta, np.sqrt(np.diag(inverse @ (rows.T @ rows + columns.T @ columns - own.T @ own) @ inverse))


def as_directed(d, w):
    """For the code of one mode: the sources and then the targets, with only the arcs between them observed."""
    sources, size = len(d), sum(d.shape)
    whole_d, whole_w = np.full((size, size), np.nan), np.zeros((size, size, w.shape[2]))
    whole_d[:sources, sources:], whole_w[:sources, sources:] = d, w
    return whole_d, whole_w


def projection(memberships, least=1, largest=np.inf):
    """The linked pairs of agents, from pairs (agent, event)."""
    members = {event: {agent for agent, own in memberships if own == event} for _, event in memberships}
    events = [each for each in members.values() if len(each) <= largest]
    agents = sorted({agent for agent, _ in memberships})
    return {frozenset(pair) for pair in combinations(agents, 2) if sum(set(pair) <= each for each in events) >= least}


def clustering(d):
    """The share of the paths j–i–k–l whose ends are linked too."""
    ends_are_linked = []
    for i, l in permutations(range(d.shape[0]), 2):
        for j, k in permutations(range(d.shape[1]), 2):
            if d[i, j] == d[i, k] == d[l, k] == 1:
                ends_are_linked.append(d[l, j] == 1)
    return np.mean(ends_are_linked)
