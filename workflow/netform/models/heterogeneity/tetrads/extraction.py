"""tetrads.parquet: a row for each cycle, on which any plain logit without a constant gives the tetrad logit's β̂.

A logit routine needs both outcomes, so about half the rows are written rewired: with −x, and an outcome of 0. If the
cycles were sampled, it has those that were drawn, and their weights. The fit itself never reads the table.
`logit` defines the notation.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netform.base.errors import NetformError
from netform.base.limits import require_memory
from netform.models.heterogeneity.tetrads.listing import Listed, count_cycles, list_cycles
from netform.models.heterogeneity.tetrads.sampled.listing import list_drawn
from netform.models.heterogeneity.tetrads.sampled.logit import SampledFit, Sampler
from netform.models.heterogeneity.tetrads.sampled.sums import drawn_at
from netform.models.terms.account import Selection
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import Sample

_AGENTS = ("agent_i", "agent_j", "agent_k", "agent_l")
_WEIGHT = "sampling_weight"
# A rough allowance for a row, with the copies that are made on the way to the file.
_BYTES_OF_IDS = 150
_BYTES_OF_A_COVARIATE = 24


@dataclass(frozen=True, kw_only=True)
class TetradCounts:
    """extract.json, which calls a cycle a term. Those that are None would take a pass over all the cycles."""

    terms: int
    terms_with_a_missing_covariate: int | None = None
    stored: bool
    identifying_tetrads: int | None = None  # those with a cycle, if links are undirected
    identifying_share: float | None = None


@dataclass(frozen=True)
class Extracted:
    make_table: Callable[[], pd.DataFrame]  # it has no rows if there are more cycles than may be stored
    counts: TetradCounts


def extract_tetrads(regressors: Regressors, selection: Selection, most_stored: int, threads: int) -> Extracted:
    samples = selection.samples
    by_sample = [count_cycles(sample, threads) for sample in samples]
    cycles = sum(count.cycles for count in by_sample)

    lost = 0
    if selection.dropped.dyads_with_a_missing_covariate:
        without_covariates = (regressors.sample_of(network, columns=[]) for network in regressors.networks())
        lost = sum(count_cycles(sample, threads).cycles for sample in without_covariates) - cycles
    stored = _can_store(cycles, most_stored, regressors)

    def table() -> pd.DataFrame:
        rows = [count.cycles if stored else 0 for count in by_sample]
        return _table(regressors, samples, map(list_cycles, samples, rows))

    counts = TetradCounts(terms=cycles, terms_with_a_missing_covariate=lost, stored=stored)
    if regressors.panel.directed:
        return Extracted(table, counts)
    identifying = sum(count.tetrads for count in by_sample)
    all_tetrads = sum(math.comb(sample.size, 4) for sample in samples)
    share = identifying / all_tetrads if all_tetrads else math.nan
    return Extracted(table, replace(counts, identifying_tetrads=identifying, identifying_share=share))


def extract_drawn(regressors: Regressors, sampler: Sampler, fit: SampledFit, most_stored: int) -> Extracted:
    stored = _can_store(fit.cycles, most_stored, regressors, _WEIGHT)

    def table() -> pd.DataFrame:
        networks = drawn_at(fit.reach, sampler.networks)
        listed = [
            list_drawn(each, sample.nodes, stored) for each, sample in zip(networks, sampler.samples, strict=True)
        ]
        return _table(regressors, sampler.samples, listed)

    return Extracted(table, TetradCounts(terms=fit.cycles, stored=stored))


def _can_store(cycles: int, most_stored: int, regressors: Regressors, *further_columns: str) -> bool:
    stored = cycles <= most_stored
    if stored:
        row_bytes = _BYTES_OF_IDS + _BYTES_OF_A_COVARIATE * len(regressors.names)
        require_memory(cycles * row_bytes, f"storing {cycles:,} terms", "Lower `max_stored_terms`.")
    own_columns = ["group", *_AGENTS, "outcome", *further_columns]
    if len(regressors.periods) > 1:
        own_columns.append("wave")
    if taken := set(regressors.names) & set(own_columns):
        raise NetformError(f"the table of tetrads needs the name {taken.pop()!r}. Rename that dyad column.")
    return stored


def _table(regressors: Regressors, samples: Sequence[Sample], listed: Iterable[Listed]) -> pd.DataFrame:
    tables = [_rows_of(regressors, sample, own) for sample, own in zip(samples, listed, strict=True)]
    return pd.concat(tables, ignore_index=True)


def _rows_of(regressors: Regressors, sample: Sample, listed: Listed) -> pd.DataFrame:
    """A cycle whose j comes after its k has the two swapped, which is the same as writing it rewired."""
    agents, x, weights = listed
    is_swapped = agents[:, 1] > agents[:, 2]
    agents[:, 1:3] = np.sort(agents[:, 1:3], axis=1)
    x[is_swapped] = 0.0 - x[is_swapped]  # −x would turn 0 into −0

    table = pd.DataFrame({"group": pd.array([sample.group], "str").repeat(len(x))})
    if len(regressors.periods) > 1:
        table["wave"] = pd.array([sample.wave]).repeat(len(x))
    for name, nodes in zip(_AGENTS, agents.T, strict=True):
        table[name] = regressors.panel.ids(sample.group, nodes)
    table["outcome"] = (~is_swapped).astype(np.int8)
    if weights is not None:
        table[_WEIGHT] = weights
    return table.join(pd.DataFrame(x, columns=regressors.names))
