"""The graphs with given degrees, by trying every set of links."""

from itertools import combinations

import numpy as np


def graphs_with(degrees):
    """Each as a sorted tuple of its links."""
    pairs = list(combinations(range(len(degrees)), 2))
    graphs = []
    for links in combinations(pairs, degrees.sum() // 2):
        if (np.bincount(np.ravel(links), minlength=len(degrees)) == degrees).all():
            graphs.append(links)
    return graphs
