"""Sums of scores for a sandwich, where the same pairs recur in several waves.

A pair's shocks may be related over time in any way. So its scores s_ijt are added up over the waves before they are
squared: S_ij = Σ_t s_ijt. That goes a block of rows at a time, and nothing of size N² is stored.
The slow twins are `tetrad_logit` in tests/reference/tetrads.py and `pooled_mle` in tests/reference/pooled.py.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array, distinct
from netform.models.heterogeneity.blocks import Side, over_rows

BY_PAIR = "clustered by pair, over the waves"


class Scores(NamedTuple):
    """Of one group in one wave."""

    nodes: Array  # rising: each row's number in the network
    partners: Array  # likewise, for the columns
    of_rows: Callable[[slice], Array]  # [row, term, partner]: s_ij


def scores_of(side: Side, nodes: Array, of_rows: Callable[[slice], Array]) -> Scores:
    """`nodes` are the sample's."""
    return Scores(nodes[side.agents.start : side.agents.stop], nodes[side.partners.start : side.partners.stop], of_rows)


class Squares(NamedTuple):
    by_pair: Array  # Σ_i Σ_j S_ij S_ij', over ordered pairs
    by_agent: Array  # Σ_i (Σ_j S_ij)(Σ_j S_ij)'


def squares_of(waves: Sequence[Scores], terms: int, threads: int) -> Squares:
    """Of one group."""
    nodes = distinct(np.concatenate([wave.nodes for wave in waves]))
    partners = distinct(np.concatenate([wave.partners for wave in waves]))
    places = [np.searchsorted(nodes, wave.nodes) for wave in waves]  # of each wave's rows among all
    columns = [np.searchsorted(partners, wave.partners) for wave in waves]

    def summed_over_waves(rows: slice) -> Array:
        if len(waves) == 1:
            return waves[0].of_rows(rows)
        total = np.zeros((rows.stop - rows.start, terms, len(partners)))
        for wave, own_places, own_columns in zip(waves, places, columns, strict=True):
            first, last = np.searchsorted(own_places, [rows.start, rows.stop]).tolist()
            if first < last:
                cells = np.ix_(own_places[first:last] - rows.start, np.arange(terms), own_columns)
                total[cells] += wave.of_rows(slice(first, last))
        return total

    def of_block(rows: slice) -> Array:
        scores = summed_over_waves(rows)
        by_agent = scores.sum(axis=2)
        return np.stack([np.matmul(scores, scores.transpose(0, 2, 1)).sum(axis=0), by_agent.T @ by_agent])

    by_pair, by_agent = sum(over_rows(len(nodes), len(partners), of_block, threads), np.zeros((2, terms, terms)))
    return Squares(by_pair, by_agent)
