"""Descriptives by their definitions, from a dense matrix d."""

from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd


def triad_census(d):
    """How many triads have 0 to 3 links."""
    links = Counter(d[i, j] + d[i, k] + d[j, k] for i, j, k in combinations(range(len(d)), 3))
    return [links[count] for count in range(4)]


def tetrad_census(d):
    """How many tetrads have each sorted list of degrees among themselves."""
    census = Counter()
    for four in combinations(range(len(d)), 4):
        degrees = d[np.ix_(four, four)].sum(axis=0)
        census[tuple(sorted(degrees))] += 1
    return census


def social_multiplier(d, beta):
    g = d / np.maximum(d.sum(axis=1, keepdims=True), 1)
    return np.linalg.inv(np.eye(len(d)) - beta * g).sum(axis=0)


def katz_bonacich(d, decay):
    return np.linalg.inv(np.eye(len(d)) - decay * d).sum(axis=0)


def all_pairs(d, nodes, directed):
    """A row for each pair: i, j, `link` (NaN if unobserved), and each attribute as `ego_…` and `alter_…`."""
    is_pair = ~np.eye(len(d), dtype=bool) if directed else ~np.tri(len(d), dtype=bool)
    i, j = np.nonzero(is_pair)
    link = d[i, j]
    if not directed:
        link = np.where(np.isnan(d[j, i]), np.nan, link)
    ego = nodes.iloc[i].reset_index(drop=True).add_prefix("ego_")
    alter = nodes.iloc[j].reset_index(drop=True).add_prefix("alter_")
    return pd.concat([pd.DataFrame({"i": i, "j": j, "link": link}), ego, alter], axis=1)
