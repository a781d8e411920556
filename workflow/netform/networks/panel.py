"""A dataset's groups and waves in memory. Nodes are rows of `nodes`, and waves are positions in `waves`: periods."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from netform.base.arrays import Array, marked
from netform.base.errors import NetformError, suggestion
from netform.expressions.values import kind_of_column
from netform.networks.catalogue import ID_COLUMNS, MODE, MODES, OWN_EDGES, Catalogue, period_of, spelling_of
from netform.networks.network import Network, Wave, no_pairs

# The panel's tables that name nodes, and the columns in which they do.
NODE_COLUMNS = {
    "edges": ("source", "target"),
    "unobserved": ("source", "target"),
    "dyads": ("source", "target"),
    "roster": ("node",),
}
_SEAT_COLUMNS = ["wave", "node", "responded"]  # of a roster


def find_column(table: pd.DataFrame, name: str, what: str) -> pd.Series:
    """The column of this name, or else the only one that differs from it just in case and spaces."""
    spelling = spelling_of(name, table.columns)
    if spelling is None:
        raise NetformError(f"no {what} column {name!r}. {suggestion(name, table)}")
    return table[spelling]


@dataclass(frozen=True)
class Layer:
    """A further network on a panel's nodes and waves. Its tables are like the panel's own."""

    surveys: pd.DataFrame
    edges: pd.DataFrame
    unobserved: pd.DataFrame
    roster: pd.DataFrame  # without attributes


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
    layers: dict[str, Layer] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)  # as in `Catalogue`
    made_from: dict[str, list[str]] = field(default_factory=dict)  # by defined column: those that it rests on
    two_mode: bool = False  # it is then directed, and each group's sources come before its targets
    is_projected: bool = False

    @cached_property
    def is_target(self) -> Array:
        """For each node. With one mode, none is."""
        if not self.two_mode:
            return np.zeros(len(self.nodes), bool)
        return (self.nodes[MODE] == MODES[1]).to_numpy()

    @cached_property
    def catalogue(self) -> Catalogue:
        tables = (self.nodes, self.roster)
        return Catalogue(
            nodes={name: kind_of_column(table[name]) for table in tables for name in table if name not in ID_COLUMNS},
            dyads={name: kind_of_column(self.dyads[name]) for name in self.dyads if name not in ID_COLUMNS},
            layers=list(self.layers),
            groups=kind_of_column(self.nodes["group"]),
            ids=kind_of_column(self.nodes["node"]),
            waves=self.waves,
            directed=self.directed,
            roles=self.roles,
            two_mode=self.two_mode,
            is_projected=self.is_projected,
            only_of=self._attributes_of_one_mode() if self.two_mode else {},
        )

    def _attributes_of_one_mode(self) -> dict[str, str]:
        found = {}
        for table, is_target in ((self.nodes, self.is_target), (self.roster, self.is_target[self.roster["node"]])):
            for name in table.columns.difference(ID_COLUMNS):
                modes = np.unique(is_target[table[name].notna().to_numpy()])
                if len(modes) == 1:
                    found[name] = MODES[int(modes[0])]
        return found

    def with_outcome(self, name: str) -> "Panel":
        """With a layer's links as its own, and its own as a layer."""
        layers = {other: layer for other, layer in self.layers.items() if other != name}
        layers[OWN_EDGES] = Layer(self.surveys, self.edges, self.unobserved, self.roster[_SEAT_COLUMNS])
        panel = self.of_layer(name)
        roster = panel.roster.merge(self.roster.drop(columns="responded"), how="left", on=["wave", "node"])
        return replace(panel, roster=roster, layers=layers)

    def of_layer(self, name: str) -> "Panel":
        """A layer's networks, without the attributes that change."""
        layer = self.layers[name]
        return replace(self, surveys=layer.surveys, edges=layer.edges, unobserved=layer.unobserved, roster=layer.roster)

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
        return period_of(wave, self.waves)

    def period_of(self, network: Network) -> int:
        return self._periods_by_wave[network.wave]

    @cached_property
    def _periods_by_wave(self) -> dict[Wave, int]:
        return {wave: period for period, wave in enumerate(self.waves)}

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
            sources=int((~self.is_target[nodes.start : nodes.stop]).sum()) if self.two_mode else None,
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
        fixed = self.nodes.drop(columns=["group", "node"])
        if list(self.roster) == _SEAT_COLUMNS:
            return fixed
        changing = self.roster[self.roster["wave"] == period].set_index("node").drop(columns=["wave", "responded"])
        return fixed.join(changing)

    def node_column(self, name: str, period: int) -> pd.Series:
        """For every node: an attribute, or else its group, its id or the wave."""
        spelling = self.catalogue.node_or_role(name)
        if spelling == "wave":
            return pd.Series(str(self.waves[period]), self.nodes.index, dtype="str")
        if spelling in self.nodes:
            return self.nodes[spelling]
        return self.attributes(period)[spelling]

    def ids(self, group: str, nodes: Array) -> ExtensionArray:
        """The users' ids of nodes numbered within a group."""
        return self.nodes["node"].array.take(nodes + self.groups[group].start)
