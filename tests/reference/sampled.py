"""The sampled tetrad logit from its definition. A network is (d, w) as in `tetrads`, with its rings of links."""

from collections import defaultdict
from itertools import combinations, product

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
    by_dyad, by_two_links, by_link_and_gap = defaultdict(float), defaultdict(float), defaultdict(float)
    for score, (network, links, gaps, *_) in zip(scores, cycles, strict=True):
        by_two_links[network, frozenset(map(link, links))] += score
        for pair in links + gaps:
            by_dyad[0 if are_waves else network, dyad(pair)] += score
        for own_link, gap in product(links, gaps):
            by_link_and_gap[network, link(own_link), link(gap)] += score
    q, s, t = (np.array(list(sums.values())) for sums in (by_dyad, by_two_links, by_link_and_gap))
    # Cycles that share two sides are in q twice. A cycle with itself is in q and t four times, and in s once.
    meat = q.T @ q - s.T @ s - t.T @ t + 2 * scores.T @ scores
    return beta, np.sqrt(np.diag(inverse @ meat @ inverse)), weights @ np.log(p)


def errors_by_dependent_pairs(cycles, beta):
    """For one directed network: each two cycles that have an arc in common add their scores' product, once."""
    x, weights = np.array([cycle[2] for cycle in cycles]), 1 / np.array([cycle[3] for cycle in cycles])
    p = expit(x @ beta)
    inverse = np.linalg.inv((x.T * weights * p * (1 - p)) @ x)
    scores = (weights * (1 - p))[:, None] * x
    sides = [{*links, *gaps} for links, gaps, *_ in cycles]
    are_dependent = np.array([[not first.isdisjoint(second) for second in sides] for first in sides])
    return np.sqrt(np.diag(inverse @ scores.T @ are_dependent @ scores @ inverse))
