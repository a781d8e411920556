"""A dataset's groups and waves in memory. Nodes are rows of `nodes`, and waves are positions in `waves`: periods."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from netform.base.arrays import Array, marked
from netform.base.errors import NetformError, suggestion
from netform.base.settings import fold
from netform.networks.network import Network, Wave, no_pairs

ID_COLUMNS = ("group", "wave", "node", "source", "target", "responded")
# The panel's tables that name nodes, and the columns in which they do.
NODE_COLUMNS = {
    "edges": ("source", "target"),
    "unobserved": ("source", "target"),
    "dyads": ("source", "target"),
    "roster": ("node",),
}


def stored_name(column: str) -> str:
    """Users' columns keep their names, unless the panel needs that name itself."""
    return f"{column}_" if column.rstrip("_") in ID_COLUMNS else column


def find_column(table: pd.DataFrame, name: str, what: str) -> pd.Series:
    """The column of this name, or else the only one that differs from it just in case and spaces."""
    if stored_name(name) in table:
        return table[stored_name(name)]
    alike = [column for column in table if fold(column) == fold(name)]
    if len(alike) != 1:
        raise NetformError(f"no {what} column {name!r}. {suggestion(name, table)}")
    return table[alike[0]]


@dataclass(frozen=True)
class Panel:
    """Tables that name nodes are sorted by wave, then by node."""

    nodes: pd.DataFrame  # group, node, and the attributes that never change; a group's rows are together
    waves: list[Wave]
    surveys: pd.DataFrame  # group, wave: the networks that were observed, empty ones included
    edges: pd.DataFrame  # wave, source, target
    unobserved: pd.DataFrame  # wave, source, target
    roster: pd.DataFrame  # wave, node, responded, changing attributes; no rows if all are always there and respond
    dyads: pd.DataFrame  # source, target, covariates, and wave if they change
    directed: bool
    waves_ordered: bool  # false if their names do not tell their order
    dyad_defaults: dict[str, float]  # by column of `dyads`: its value for the pairs that have no row

    @cached_property
    def groups(self) -> dict[str, range]:
        """Each group's rows in `nodes`."""
        codes, names = pd.factorize(self.nodes["group"])
        starts = np.searchsorted(codes, np.arange(len(names) + 1))
        return {name: range(starts[code], starts[code + 1]) for code, name in enumerate(names)}

    @cached_property
    def periods(self) -> dict[str, list[int]]:
        """The periods in which each group was observed."""
        return {str(group): waves.tolist() for group, waves in self.surveys.groupby("group", sort=False)["wave"]}

    def period(self, wave: str | None) -> int:
        """The position of a wave that the config names; it may be left out when there is only one."""
        if wave is None:
            if len(self.waves) > 1:
                raise NetformError(f"the dataset has {len(self.waves)} waves; set `wave`. {suggestion('', self.waves)}")
            return 0
        as_number = pd.to_numeric(wave, errors="coerce")
        for period, label in enumerate(self.waves):
            if wave == str(label) or as_number == label:
                return period
        raise NetformError(f"the dataset has no wave {wave!r}. {suggestion(wave, self.waves)}")

    def require_ordered_waves(self) -> None:
        if not self.waves_ordered:
            raise NetformError(
                f"the order of the waves {self.waves[:8]} cannot be told from their names. "
                "List them in order under the dataset's `waves`."
            )

    @cached_property
    def _sort_keys(self) -> dict[str, Array]:
        """For each table, a rising number for each row, so that a network's rows can be found by bisection."""
        keys = {}
        for name, node_columns in NODE_COLUMNS.items():
            table = getattr(self, name)
            periods = np.asarray(table.get("wave", 0), np.int64)
            keys[name] = periods * len(self.nodes) + table[node_columns[0]].to_numpy()
        return keys

    def rows(self, name: str, group: str, period: int) -> pd.DataFrame:
        """One network's rows of a table."""
        table = getattr(self, name)
        nodes = self.groups[group]
        offset = period * len(self.nodes) if "wave" in table else 0
        start, stop = np.searchsorted(self._sort_keys[name], [offset + nodes.start, offset + nodes.stop])
        return table.iloc[start:stop]

    def pairs(self, name: str, group: str, period: int) -> Array:
        """One network's pairs in a table, numbered within the group."""
        if getattr(self, name).empty:
            return no_pairs()
        rows = self.rows(name, group, period)
        return (np.column_stack([rows["source"], rows["target"]]) - self.groups[group].start).astype(np.int32)

    def network(self, group: str, period: int) -> Network:
        nodes = self.groups[group]
        if self.roster.empty:
            absent = nonrespondents = np.empty(0, int)
        else:
            roster = self.rows("roster", group, period)
            listed = roster["node"].to_numpy() - nodes.start
            absent = np.flatnonzero(~marked(len(nodes), listed))
            nonrespondents = listed[~roster["responded"].to_numpy(bool)].astype(int)
        return Network(
            size=len(nodes),
            links=self.pairs("edges", group, period),
            directed=self.directed,
            unobserved=self.pairs("unobserved", group, period),
            absent=absent,
            nonrespondents=nonrespondents,
            group=group,
            wave=self.waves[period],
        )

    def networks(self, period: int | None = None) -> Iterator[Network]:
        """Those of one period, or of all."""
        for group, periods in self.periods.items():
            for observed in periods:
                if period is None or observed == period:
                    yield self.network(group, observed)

    def windows(self, length: int) -> Iterator[list[Network]]:
        """Every run of this many consecutive waves in which a group was observed. Runs overlap."""
        self.require_ordered_waves()
        for group, periods in self.periods.items():
            window: list[Network] = []
            previous = None
            for period in periods:
                if previous != period - 1:
                    window = []
                window = [*window, self.network(group, period)][-length:]
                if len(window) == length:
                    yield window
                previous = period

    def attributes(self, period: int) -> pd.DataFrame:
        """Every node's attributes in one period."""
        changing = self.roster[self.roster["wave"] == period].set_index("node").drop(columns=["wave", "responded"])
        return self.nodes.drop(columns=["group", "node"]).join(changing)

    def ids(self, group: str, nodes: Array) -> ExtensionArray:
        """The users' ids of nodes numbered within a group."""
        return self.nodes["node"].array.take(nodes + self.groups[group].start)
