"""The tetrad logit from its definition, over every ordering of every four agents."""

from collections import defaultdict
from itertools import combinations, permutations

import numpy as np

from reference.logit import logit


def terms(d, w, directed=False):
    """(i, j, k, l) and x of every pattern with ij and lk linked, ik and lj not. NaN in d is unobserved."""
    found = {}
    for i, j, k, l in permutations(range(len(d)), 4):
        if d[i, j] == 1 and d[l, k] == 1 and d[i, k] == 0 and d[l, j] == 0:
            pair = tuple if directed else frozenset
            key = frozenset([pair([i, j]), pair([l, k])]), frozenset([pair([i, k]), pair([l, j])])
            found.setdefault(key, ((i, j, k, l), w[i, j] + w[l, k] - w[i, k] - w[l, j]))
    return list(found.values())


def tetrad_logit(networks, directed=False):
    """Estimates and standard errors from a list of (d, w)."""
    found = [(index, *term) for index, (d, w) in enumerate(networks) for term in terms(d, w, directed)]
    beta, inverse, scores = logit(np.array([x for *_, x in found]), 1.0)
    by_dyad = defaultdict(float)
    for (index, (i, j, k, l), _), score in zip(found, scores, strict=True):
        for dyad in [(i, j), (l, k), (i, k), (l, j)] if directed else combinations(sorted((i, j, k, l)), 2):
            by_dyad[index, dyad] += score
    sums = np.array(list(by_dyad.values()))
    return beta, np.sqrt(np.diag(inverse @ sums.T @ sums @ inverse))
