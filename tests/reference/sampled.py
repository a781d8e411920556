"""The sampled tetrad logit from its definition. A network is (d, w) as in `tetrads`, with its rings of links."""

from collections import defaultdict
from itertools import combinations

import numpy as np
from scipy.special import expit


def drawn_cycles(d, w, rings, reach, directed, cells=None):
    """For each: its two links, its two gaps, x, and the chance of drawing it."""
    found = []
    for ring in rings:
        for (first, (i, j)), (second, partner) in combinations(enumerate(ring), 2):
            if min(second - first, len(ring) - second + first) > reach:
                continue
            chance = min(2 * reach / (len(ring) - 1), 1)
            for l, k in [partner] if directed else [partner, partner[::-1]]:
                stays_in_its_ring = cells is None or (cells[i], cells[j]) == (cells[l], cells[k])
                if len({i, j, k, l}) == 4 and d[i, k] == 0 and d[l, j] == 0 and stays_in_its_ring:
                    found.append(([(i, j), (l, k)], [(i, k), (l, j)], w[i, j] + w[l, k] - w[i, k] - w[l, j], chance))
    return found


def sampled_logit(by_network, directed, reciprocity=False, are_waves=False):
    """Estimates, standard errors and the criterion, from each network's `drawn_cycles`."""
    cycles = [(network, *cycle) for network, own in enumerate(by_network) for cycle in own]
    x = np.array([cycle[3] for cycle in cycles])
    weights = 1 / np.array([cycle[4] for cycle in cycles])
    beta = np.zeros(x.shape[1])
    for _ in range(30):
        p = expit(x @ beta)
        inverse = np.linalg.inv((x.T * weights * p * (1 - p)) @ x)
        beta += inverse @ (weights * (1 - p) @ x)
    scores = (weights * (1 - p))[:, None] * x

    dyad = tuple if directed and not reciprocity else frozenset
    link = tuple if directed else frozenset
    by_dyad, by_pair_of_links = defaultdict(float), defaultdict(float)
    for score, (network, links, gaps, *_) in zip(scores, cycles, strict=True):
        by_pair_of_links[network, frozenset(map(link, links))] += score
        for pair in links + gaps:
            by_dyad[0 if are_waves else network, dyad(pair)] += score
    q, s = np.array(list(by_dyad.values())), np.array(list(by_pair_of_links.values()))
    # Two links' own square comes in with each link, and a cycle's own square again with each gap.
    meat = q.T @ q - s.T @ s - 2 * scores.T @ scores
    return beta, np.sqrt(np.diag(inverse @ meat @ inverse)), weights @ np.log(p)
