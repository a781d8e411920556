"""Links and observed pairs by their two ends' levels of an attribute: in one wave, over all groups.

This table is not in the survey. The slow twin is `all_pairs` in tests/reference/descriptives.py.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.descriptives.observed_pairs import ObservedPairs

_MOST_COUNTED_LEVELS = 100  # a rule of thumb: the counts take levels² cells for each group


@dataclass(frozen=True)
class Mixing:
    """Counts of ordered pairs, among the nodes whose level is known."""

    levels: list[str]
    links: Array  # [sender's level, receiver's level]
    pairs: Array  # likewise


def count_mixing(groups: Sequence[ObservedPairs], attributes: pd.DataFrame, chosen: list[str]) -> dict[str, Mixing]:
    """Of the attributes that are text, and of the chosen ones even if they are numbers."""
    counts = {}
    for name, column in attributes.items():
        has_levels = name in chosen or not pd.api.types.is_numeric_dtype(column)
        if has_levels and column.nunique() <= _MOST_COUNTED_LEVELS:
            counts[str(name)] = _mixing_of(groups, column)
    return counts


def mixing_table(counts: Mapping[str, Mixing], directed: bool) -> pd.DataFrame:
    """If links are undirected, the rows from a to b and from b to a count the same pairs."""
    rows = []
    for name, mixing in counts.items():
        for ego, alter in product(range(len(mixing.levels)), repeat=2):
            links = mixing.links[ego, alter]
            pairs = mixing.pairs[ego, alter]
            if ego == alter and not directed:  # both ij and ji fell in this cell
                links //= 2
                pairs //= 2
            rows.append((name, mixing.levels[ego], mixing.levels[alter], links, pairs))
    table = pd.DataFrame(rows, columns=["attribute", "ego_level", "alter_level", "links", "pairs"])
    return table.assign(link_rate=table["links"] / table["pairs"].where(table["pairs"] > 0))


def _mixing_of(groups: Sequence[ObservedPairs], column: pd.Series) -> Mixing:
    codes, levels = pd.factorize(column, sort=True)
    # A missing value is counted as one more level, which is cut off at the end.
    missing = len(levels)
    codes = np.where(codes < 0, missing, codes)
    width = len(levels) + 1

    links = np.zeros((width, width), np.int64)
    pairs = np.zeros((width, width), np.int64)
    for group in groups:
        own = codes[group.rows]
        senders = np.bincount(own[group.is_sender], minlength=width)
        receivers = np.bincount(own[group.is_receiver], minlength=width)
        with_themselves = np.diag(np.bincount(own[group.is_sender & group.is_receiver], minlength=width))
        pairs += np.outer(senders, receivers) - with_themselves - _cross_table(own[group.unobserved], width)
        links += _cross_table(own[group.links], width)
    names = [f"{level:g}" if isinstance(level, float) else str(level) for level in levels]
    return Mixing(names, links[:missing, :missing], pairs[:missing, :missing])


def _cross_table(ends: Array, width: int) -> Array:
    """[a, b]: how many rows of `ends` are (a, b)."""
    a, b = ends.T
    return np.bincount(a * width + b, minlength=width**2).reshape(width, width)
