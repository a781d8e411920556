"""Attributes of agents, of linked and unlinked pairs, and mixing between categories: in one wave, over all groups.

Sums over all pairs come from sorted values and counts, so nothing here is of size N².
"""

from typing import Any

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.descriptives.summary import ratio
from netform.networks.network import Network
from netform.networks.panel import Panel

MOST_LEVELS = 12


def is_categorical(column: pd.Series) -> bool:
    return not pd.api.types.is_numeric_dtype(column) and column.nunique() <= MOST_LEVELS


def _as_numbers(column: pd.Series) -> dict[str | None, Array]:
    """A numeric column itself, or an indicator for each level of a categorical one."""
    if pd.api.types.is_numeric_dtype(column):
        return {None: column.to_numpy(float, na_value=np.nan)}
    levels = sorted(column.dropna().unique()) if is_categorical(column) else []
    return {level: np.where(column.isna(), np.nan, column == level) for level in levels}


def agent_summary(attributes: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (
            name,
            level,
            *pd.Series(values).replace([np.inf, -np.inf], np.nan).agg(["mean", "std", "min", "max"]),
            np.isnan(values).sum(),
        )
        for name in attributes
        for level, values in _as_numbers(attributes[name]).items()
    ]
    return pd.DataFrame(rows, columns=["attribute", "level", "mean", "sd", "minimum", "maximum", "missing"]).astype(
        {"level": "str"}
    )


class _Pairs:
    """One network's observed pairs, each in both directions if undirected."""

    def __init__(self, network: Network, nodes: range) -> None:
        self.nodes, self.halves = slice(nodes.start, nodes.stop), 1 if network.directed else 2
        self.senders, self.receivers = network.responded, network.present if network.directed else network.responded
        self.links, self.unobserved = (
            pairs if network.directed else np.concatenate([pairs, pairs[:, ::-1]])
            for pairs in (network.links[network.observed(network.links)], network.unobserved)
        )

    def gaps(self, values: Array) -> Array:
        """[linked or all, count or sum] of |x_i − x_j|."""
        x = values[self.nodes]
        own, others = x[self.senders & np.isfinite(x)], np.sort(x[self.receivers & np.isfinite(x)])
        below, totals = np.searchsorted(others, own), np.append(0, np.cumsum(others))
        everything = (
            len(own) * (len(others) - 1),
            (own * (2 * below - len(others)) + totals[-1] - 2 * totals[below]).sum(),
        )
        listed = [
            np.abs(np.diff(x[pairs[np.isfinite(x)[pairs].all(axis=1)]])) for pairs in (self.links, self.unobserved)
        ]
        linked, unobserved = (np.array([len(gaps), gaps.sum()]) for gaps in listed)
        return np.array([linked, everything - unobserved]) / self.halves

    def mixing(self, codes: Array, levels: int) -> Array:
        """[links or pairs, sender's level, receiver's level]; a code of -1 is missing."""
        x = codes[self.nodes] % (levels + 1)
        own, others = (np.bincount(x[side], minlength=levels + 1) for side in (self.senders, self.receivers))
        links, unobserved = (
            np.bincount(x[pairs] @ [levels + 1, 1], minlength=(levels + 1) ** 2).reshape(levels + 1, -1)
            for pairs in (self.links, self.unobserved)
        )
        return np.array([links, np.outer(own, others) - np.diag(own) - unobserved])[:, :-1, :-1]


def _dyad_sums(panel: Panel, network: Network, period: int, values: Array, default: float) -> Array:
    pairs, own = panel.pairs("dyads", network.group, period), values[panel.rows("dyads", network.group, period).index]
    seen = network.observed(pairs)
    own, linked = own[seen], pd.MultiIndex.from_arrays(pairs[seen].T).isin(pd.MultiIndex.from_arrays(network.links.T))
    sums = np.array([[np.isfinite(part).sum(), part[np.isfinite(part)].sum()] for part in (own[linked], own)])
    unlisted = np.array([network.observed(network.links).sum() - linked.sum(), network.observed_pairs() - len(own)])
    return sums if np.isnan(default) else sums + np.outer(unlisted, [1, default])


def pair_summary(panel: Panel, period: int, mixing: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Means among linked and unlinked pairs; and links by the two ends' levels of the `mixing` attributes."""
    networks, attributes = list(panel.networks(period)), panel.attributes(period)
    groups = [_Pairs(network, panel.groups[network.group]) for network in networks] if len(attributes.columns) else []
    sums: dict[str, Any] = {}
    cells = []
    for name, column in attributes.items():
        if pd.api.types.is_numeric_dtype(column):
            sums[f"absdiff({name})"] = sum(pairs.gaps(column.to_numpy(float, na_value=np.nan)) for pairs in groups)
        if column.nunique() > 100 or not (name in mixing or not pd.api.types.is_numeric_dtype(column)):
            continue
        codes, levels = pd.factorize(column, sort=True)
        counts = np.sum([pairs.mixing(codes, len(levels)) for pairs in groups], axis=0)
        sums[f"same({name})"] = (
            np.column_stack([counts.sum(axis=(1, 2)), np.trace(counts, axis1=1, axis2=2)]) / groups[0].halves
        )
        counts = counts // (1 + np.eye(len(levels), dtype=int) * (not panel.directed))
        spelt = [f"{level:g}" if isinstance(level, float) else str(level) for level in levels]
        cells += [
            (name, spelt[a], spelt[b], *counts[:, a, b]) for a, b in np.ndindex(counts.shape[1:]) if name in mixing
        ]
    for name, column in panel.dyads.drop(columns=["wave", "source", "target"], errors="ignore").items():
        default = panel.dyad_defaults.get(name, np.nan)
        for level, values in _as_numbers(column).items():
            term = str(name) if level is None else f"{name}[{level}]"
            sums[term] = sum(_dyad_sums(panel, network, period, values, default) for network in networks)
    rows = [
        (
            term,
            ratio(linked[1], linked[0]),
            ratio(every[1] - linked[1], every[0] - linked[0]),
            int(linked[0]),
            int(every[0] - linked[0]),
        )
        for term, (linked, every) in sums.items()
    ]
    table = pd.DataFrame(cells, columns=["attribute", "ego_level", "alter_level", "links", "pairs"])
    means = pd.DataFrame(rows, columns=["term", "linked_mean", "unlinked_mean", "linked_pairs", "unlinked_pairs"])
    return means, table.assign(link_rate=table["links"] / table["pairs"].where(table["pairs"] > 0))
