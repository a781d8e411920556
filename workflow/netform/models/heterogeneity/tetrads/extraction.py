"""tetrads.parquet: a row for each cycle, on which any plain logit without a constant gives the tetrad logit's β̂.

A logit routine needs both outcomes, so about half the rows are written rewired: with −x, and an outcome of 0.
The fit itself never reads the table. `logit` defines the notation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from netform.base.errors import NetformError
from netform.base.limits import require_memory
from netform.models.heterogeneity.tetrads.listing import count_cycles, list_cycles
from netform.models.terms.account import Selection
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import Sample

_AGENTS = ("agent_i", "agent_j", "agent_k", "agent_l")
# A rough allowance for a row, with the copies that are made on the way to the file.
_BYTES_OF_IDS = 150
_BYTES_OF_A_COVARIATE = 24


@dataclass(frozen=True)
class TetradCounts:
    """extract.json, which calls a cycle a term."""

    terms: int
    terms_with_a_missing_covariate: int
    stored: bool
    identifying_tetrads: int | None = None  # those with a cycle, if links are undirected
    identifying_share: float | None = None


def extract_tetrads(
    regressors: Regressors, selection: Selection, most_stored: int, threads: int
) -> tuple[Callable[[], pd.DataFrame], TetradCounts]:
    """What makes the table, and the counts. It has no rows if there are more cycles than may be stored."""
    samples = selection.samples
    counts = [count_cycles(sample, threads) for sample in samples]
    cycles = sum(count.cycles for count in counts)

    lost = 0
    if selection.dropped.dyads_with_a_missing_covariate:
        without_covariates = (regressors.sample_of(network, columns=[]) for network in regressors.networks())
        lost = sum(count_cycles(sample, threads).cycles for sample in without_covariates) - cycles

    stored = cycles <= most_stored
    if stored:
        row_bytes = _BYTES_OF_IDS + _BYTES_OF_A_COVARIATE * len(regressors.names)
        require_memory(cycles * row_bytes, f"storing {cycles:,} terms", "Lower `max_stored_terms`.")
    own_columns = ["group", *_AGENTS, "outcome"]
    if len(regressors.periods) > 1:
        own_columns.append("wave")
    if taken := set(regressors.names) & set(own_columns):
        raise NetformError(f"the table of tetrads needs the name {taken.pop()!r}. Rename that dyad column.")

    def table() -> pd.DataFrame:
        rows = [count.cycles if stored else 0 for count in counts]
        return pd.concat(map(partial(_table, regressors), samples, rows), ignore_index=True)

    if regressors.panel.directed:
        return table, TetradCounts(cycles, lost, stored)
    identifying = sum(count.tetrads for count in counts)
    all_tetrads = sum(math.comb(sample.size, 4) for sample in samples)
    share = identifying / all_tetrads if all_tetrads else math.nan
    return table, TetradCounts(cycles, lost, stored, identifying, share)


def _table(regressors: Regressors, sample: Sample, rows: int) -> pd.DataFrame:
    """A cycle whose j comes after its k has the two swapped, which is the same as writing it rewired."""
    agents, x = list_cycles(sample, rows)
    is_swapped = agents[:, 1] > agents[:, 2]
    agents[:, 1:3] = np.sort(agents[:, 1:3], axis=1)
    x[is_swapped] = 0.0 - x[is_swapped]  # −x would turn 0 into −0

    table = pd.DataFrame({"group": pd.array([sample.group], "str").repeat(rows)})
    if len(regressors.periods) > 1:
        table["wave"] = pd.array([sample.wave]).repeat(rows)
    for name, nodes in zip(_AGENTS, agents.T, strict=True):
        table[name] = regressors.panel.ids(sample.group, nodes)
    table["outcome"] = (~is_swapped).astype(np.int8)
    return table.join(pd.DataFrame(x, columns=regressors.names))
