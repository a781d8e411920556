"""The tetrad logit from its definition, over every ordering of every four agents.

`d[i, j]` is 1 for a link, 0 for none, and NaN if unobserved. `w[i, j]` is the vector of that pair's covariates.
"""

from collections import defaultdict
from itertools import permutations

import numpy as np

from reference.logit import logit


def cycles(d, w, directed=False):
    """(i, j, k, l) and x, wherever ij and lk are linked, and ik and lj are not."""
    pair = tuple if directed else frozenset
    found = {}
    for i, j, k, l in permutations(range(len(d)), 4):
        if d[i, j] == 1 and d[l, k] == 1 and d[i, k] == 0 and d[l, j] == 0:
            links = frozenset([pair([i, j]), pair([l, k])])
            gaps = frozenset([pair([i, k]), pair([l, j])])
            if (links, gaps) not in found:  # several orderings give the same cycle
                found[links, gaps] = (i, j, k, l), w[i, j] + w[l, k] - w[i, k] - w[l, j]
    return list(found.values())


def tetrad_logit(networks, directed=False, small_sample=False, reciprocity=False, are_waves=False):
    """Estimates and standard errors from a list of (d, w): separate networks, or waves of the same agents."""
    x, dyads_involved = [], []
    for network, (d, w) in enumerate(networks):
        for (i, j, k, l), own_x in cycles(d, w, directed):
            dyads = [(i, j), (l, k), (i, k), (l, j)]
            if not (directed or small_sample):
                dyads += [(i, l), (j, k)]
            if reciprocity or not directed:
                dyads = [frozenset(dyad) for dyad in dyads]
            x.append(own_x)
            dyads_involved.append([(0 if are_waves else network, dyad) for dyad in dyads])
    beta, inverse_information, scores = logit(np.array(x), y=1.0)
    by_dyad = defaultdict(float)
    for score, dyads in zip(scores, dyads_involved, strict=True):
        for dyad in dyads:
            by_dyad[dyad] += score
    p = np.array(list(by_dyad.values()))
    meat = p.T @ p - 3 * scores.T @ scores if small_sample else p.T @ p
    return beta, np.sqrt(np.diag(inverse_information @ meat @ inverse_information))
