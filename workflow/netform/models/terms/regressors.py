"""The config's terms, as regressors for each network of a panel."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, listing
from netform.base.limits import MAX_LEVELS, MAX_TERMS, require_memory
from netform.models.terms.dyads import LINK, LISTED, NO_LINK, Column, Sample, sample_of
from netform.models.terms.vocabulary import NODE_FUNCTIONS, Term, parse_term
from netform.networks.network import Array, Network, no_pairs, observed_in_both
from netform.networks.panel import Panel, find_column, stored_name


@dataclass(frozen=True)
class _Regressor:
    name: str
    term: Term
    values: Array  # for every node of the panel, or every row of its dyad table
    default: float = np.nan


class Regressors:
    """Terms in one wave. A categorical column becomes indicators, its commonest level being the base."""

    def __init__(self, panel: Panel, texts: list[str], period: int, like: "Regressors | None" = None) -> None:
        """`like` fixes the levels, so that a counterfactual has the regressors that were fitted."""
        self.panel, self.period = panel, period
        self._levels: dict[str, list[str]] = dict(like._levels) if like else {}
        self._attributes = panel.attributes(period)
        self._regressors = [each for text in texts for each in self._expand(parse_term(text))]
        self.expansions = {text: [each.name for each in self._regressors if each.term.text == text] for text in texts}
        self.names = [regressor.name for regressor in self._regressors]
        self.lagged = any(regressor.term.function == "lag" for regressor in self._regressors)
        if len(self.names) > MAX_TERMS:
            raise NetformError(f"the terms expand to {len(self.names)} regressors, and the limit is {MAX_TERMS}.")
        if self.lagged:
            panel.require_ordered_waves()
            if period == 0:
                raise NetformError("lag() needs an earlier wave. Set `wave` to a later one.")

    def _source(self, term: Term) -> pd.Series:
        dyads = self.panel.dyads.drop(columns=["wave", "source", "target"], errors="ignore")
        table, other, what = (self._attributes, dyads, "node") if term.function else (dyads, self._attributes, "dyad")
        if stored_name(term.column) in other and stored_name(term.column) not in table:
            advice = "Use it alone." if term.function else f"Write same({term.column}) or absdiff({term.column})."
            raise NetformError(f"term {term.text!r}: {term.column!r} is not a {what} column. {advice}")
        column = find_column(table, term.column, what)
        if what == "dyad" and "wave" in self.panel.dyads:
            return column.where(self.panel.dyads["wave"] == self.period)
        return column

    def _expand(self, term: Term) -> list[_Regressor]:
        if term.function == "lag":
            return [_Regressor(term.text, term, np.empty(0))]
        column = self._source(term)
        if term.function == "same" and not term.log:
            return [_Regressor(term.text, term, np.where(column.isna(), np.nan, pd.factorize(column)[0]))]
        if not pd.api.types.is_numeric_dtype(column):
            return self._indicators(term, column)
        default = np.nan if term.function else self.panel.facts["dyad_defaults"].get(column.name, np.nan)
        values = np.append(column.to_numpy(float, na_value=np.nan), default)
        if (huge := np.abs(values) > 1e50).any():
            raise NetformError(
                f"term {term.text!r}: the value {values[huge][0]} is infinite or absurd. List it as `missing`."
            )
        if term.log and (bad := values <= 0).any():
            raise NetformError(
                f"term {term.text!r}: {bad.sum():,} values are zero or negative, and have no logarithm. "
                "Transform the column yourself, or list those values as `missing` to leave them out."
            )
        values = np.log(values) if term.log else values
        return [_Regressor(term.text, term, values[:-1], values[-1])]

    def _indicators(self, term: Term, column: pd.Series) -> list[_Regressor]:
        counts = column.value_counts().sort_index()
        numeric = pd.to_numeric(counts.index.str.replace(",", "."), errors="coerce").notna()
        dirty = 0.5 < numeric.mean() < 1 if len(counts) else False
        if term.log or term.function in ("absdiff", "sqdiff") or dirty or len(counts) > MAX_LEVELS:
            raise NetformError(
                f"term {term.text!r}: the column is text, with {len(counts):,} different values such as "
                f"{listing(counts.index[~numeric] if dirty else counts.index, most=3)}. For numbers, "
                "correct these or set "
                f"`missing`, `decimal` or `labels: false`; for categories, use same() or at most {MAX_LEVELS} levels."
            )
        own = [counts.idxmax(), *counts.index.drop(counts.idxmax())] if len(counts) else []
        levels = self._levels.setdefault(term.text, own)
        if unknown := counts.index.difference(levels).tolist():
            raise NetformError(f"term {term.text!r}: no coefficient was fitted for {listing(unknown)}.")
        if len(levels) < 2:
            return [_Regressor(term.text, term, np.where(column.isna(), np.nan, 1.0))]
        return [
            _Regressor(f"{term.text}[{level}]", term, np.where(column.isna(), np.nan, column == level))
            for level in levels[1:]
        ]

    def columns(self, group: str) -> list[Column]:
        nodes = self.panel.groups[group]
        rows, pairs = self.panel.rows("dyads", group, self.period).index, self.panel.pairs("dyads", group, self.period)
        columns = []
        for regressor in self._regressors:
            function = regressor.term.function
            if function == "lag":
                columns.append(lagged_column(self.panel.network(group, self.period - 1), regressor.term.column))
            elif function:
                columns.append(Column(NODE_FUNCTIONS.index(function), regressor.values[nodes.start : nodes.stop]))
            else:
                columns.append(Column(LISTED, regressor.values[rows], pairs, regressor.default))
        return columns

    def networks(self) -> Iterator[Network]:
        """The wave's networks. With lagged terms, what was unobserved last wave is unobserved."""
        for network in self.panel.networks(self.period):
            if not self.lagged:
                yield network
            elif self.period - 1 in self.panel.periods[network.group]:
                yield observed_in_both(network, self.panel.network(network.group, self.period - 1))
            else:
                yield replace(network, nonrespondents=np.flatnonzero(network.present), unobserved=no_pairs())

    def samples(self) -> tuple[list[Sample], dict[str, Any]]:
        """Each network's usable part, and an account of the rest."""
        networks = list(self.networks())
        samples = [sample_of(network, self.columns(network.group)) for network in networks]
        whole = list(self.panel.networks(self.period))
        sizes = np.array([int(network.present.sum()) for network in whole])
        pairs = int((sizes * (sizes - 1)).sum()) // (1 if self.panel.directed else 2)
        observed = sum(network.observed_pairs() for network in whole)
        in_both = sum(network.observed_pairs() for network in networks)
        links = sum(sample.total(LINK) for sample in samples)
        used = links + sum(sample.total(NO_LINK) for sample in samples)
        agents = sum(sample.size for sample in samples)
        return samples, {
            "wave": self.panel.waves[self.period],
            "sample": {
                "networks": sum(sample.size > 0 for sample in samples),
                "agents": agents,
                "links": links,
                "dyads": used,
            },
            "dropped": {
                "agents_without_an_observed_dyad": int(sizes.sum()) - agents,
                "dyads_unobserved": pairs - observed,
                **({"dyads_unobserved_last_wave": observed - in_both} if self.lagged else {}),
                "dyads_with_a_missing_covariate": in_both - used,
                "links": sum(len(network.links) for network in whole) - links,
            },
            "base_levels": {term: levels[0] for term, levels in self._levels.items() if levels},
        }


def lagged_column(previous: Network, what: str) -> Column:
    """Last wave's link, or its count of shared friends (directed: paths from i through k to j)."""
    if what == "link":
        return Column(LISTED, np.ones(len(previous.links)), previous.links, 0.0)
    from scipy import sparse  # slow to import, and no other term needs it

    adjacency = previous.adjacency()
    paths = float(adjacency.sum(axis=0).astype(float) @ adjacency.sum(axis=1))
    require_memory(
        100 * min(paths, previous.size**2), "lag(shared_friends)", "Leave the term out, or the largest hubs."
    )
    shared = adjacency @ adjacency
    shared = sparse.coo_array(shared if previous.directed else sparse.triu(shared))
    distinct_ends = shared.row != shared.col
    return Column(LISTED, shared.data[distinct_ends].astype(float), np.column_stack(shared.coords)[distinct_ends], 0.0)


def sample_warnings(account: dict[str, Any]) -> list[str]:
    dropped = account["dropped"]
    causes = {
        "dyads_unobserved": "were not observed",
        "dyads_unobserved_last_wave": "were not observed in the wave before",
        "dyads_with_a_missing_covariate": "have a missing covariate",
    }
    warnings = [
        f"{dropped[key]:,} dyads {cause} and are left out." for key, cause in causes.items() if dropped.get(key)
    ]
    if dropped.get("dyads_unobserved_last_wave"):
        warnings.append("Shared friends in the wave before are counted among the links that were seen.")
    return warnings
