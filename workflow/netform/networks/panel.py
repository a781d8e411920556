"""A dataset's groups and waves, in memory and as Parquet files.

In memory, nodes are rows of `nodes` and waves are positions in `waves` (periods). On disk, both are spelt out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base import storage
from netform.base.errors import NetformError, suggestion
from netform.base.settings import fold
from netform.networks.network import Array, Network, Wave

ID_COLUMNS = ("group", "wave", "node", "source", "target", "responded")
_NODE_COLUMNS = {
    "edges": ("source", "target"),
    "unobserved": ("source", "target"),
    "dyads": ("source", "target"),
    "roster": ("node",),
}


def stored_name(column: str) -> str:
    """Users' columns keep their names, unless the panel needs that name itself."""
    return f"{column}_" if column.rstrip("_") in ID_COLUMNS else column


def find_column(table: pd.DataFrame, name: str, what: str) -> pd.Series:
    names = [stored_name(name)] if stored_name(name) in table else [n for n in table if fold(n) == fold(name)]
    if len(names) != 1:
        raise NetformError(f"no {what} column {name!r}. {suggestion(name, table)}")
    return table[names[0]]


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
    facts: dict[str, Any]  # directed, waves_ordered, dyad_defaults

    @property
    def directed(self) -> bool:
        return bool(self.facts["directed"])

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
        for period, label in enumerate(self.waves):
            if wave == str(label) or (not isinstance(label, str) and pd.to_numeric(wave, errors="coerce") == label):
                return period
        raise NetformError(f"the dataset has no wave {wave!r}. {suggestion(wave, self.waves)}")

    def require_ordered_waves(self) -> None:
        if not self.facts["waves_ordered"]:
            raise NetformError(
                f"the order of the waves {self.waves[:8]} cannot be told from their names. "
                "List them in order under the dataset's `waves`."
            )

    @cached_property
    def _sort_keys(self) -> dict[str, Array]:
        tables = {name: getattr(self, name) for name in _NODE_COLUMNS}
        return {
            name: np.asarray(table.get("wave", 0), np.int64) * len(self.nodes) + table[_NODE_COLUMNS[name][0]].values
            for name, table in tables.items()
        }

    def rows(self, name: str, group: str, period: int) -> pd.DataFrame:
        """One network's rows of a table."""
        table, nodes = getattr(self, name), self.groups[group]
        offset = period * len(self.nodes) if "wave" in table else 0
        start, stop = np.searchsorted(self._sort_keys[name], [offset + nodes.start, offset + nodes.stop])
        return table.iloc[start:stop]

    def pairs(self, name: str, group: str, period: int) -> Array:
        """One network's pairs in a table, numbered within the group."""
        if getattr(self, name).empty:
            return np.empty((0, 2), np.int32)
        rows = self.rows(name, group, period)
        return (np.column_stack([rows["source"], rows["target"]]) - self.groups[group].start).astype(np.int32)

    def network(self, group: str, period: int) -> Network:
        nodes = self.groups[group]
        present, responded = np.full(len(nodes), self.roster.empty), np.ones(len(nodes), bool)
        if not self.roster.empty:
            roster = self.rows("roster", group, period)
            listed = roster["node"].to_numpy() - nodes.start
            present[listed], responded[listed] = True, roster["responded"]
        return Network(
            size=len(nodes),
            links=self.pairs("edges", group, period),
            directed=self.directed,
            unobserved=self.pairs("unobserved", group, period),
            absent=np.flatnonzero(~present),
            nonrespondents=np.flatnonzero(~responded),
            group=group,
            wave=self.waves[period],
        )

    def networks(self, period: int | None = None) -> Iterator[Network]:
        for group, periods in self.periods.items():
            yield from (self.network(group, each) for each in periods if period in (None, each))

    def windows(self, length: int) -> Iterator[list[Network]]:
        """Every run of consecutive waves in which a group was observed."""
        self.require_ordered_waves()
        for group, periods in self.periods.items():
            window: list[Network] = []
            for period, previous in zip(periods, [None, *periods], strict=False):
                window = [*(window[1 - length :] if previous == period - 1 else ()), self.network(group, period)]
                if len(window) == length:
                    yield window

    def attributes(self, period: int) -> pd.DataFrame:
        """Every node's attributes in one period."""
        changing = self.roster[self.roster["wave"] == period].set_index("node").drop(columns=["wave", "responded"])
        return self.nodes.drop(columns=["group", "node"]).join(changing)

    def ids(self, group: str, nodes: Array) -> Any:
        """The users' ids of nodes numbered within a group."""
        return self.nodes["node"].array.take(nodes + self.groups[group].start)

    def files(self) -> storage.Files:
        groups, ids, waves = pa.array(self.nodes["group"]), pa.array(self.nodes["node"]), pa.array(self.waves)
        files: storage.Files = {
            "nodes.parquet": self.nodes,
            "waves.parquet": self.surveys.assign(wave=waves.take(self.surveys["wave"].to_numpy()).to_pandas()),
            # The edges again, as numbers: looking up millions of ids would take longer than most analyses.
            "edge_numbers.parquet": self.edges,
            "panel.json": self.facts | {"waves": self.waves},
        }
        for name, node_columns in _NODE_COLUMNS.items():
            table = getattr(self, name)
            columns = {"group": groups.take(table[node_columns[0]].to_numpy())}
            for column in table:
                labels = ids if column in node_columns else waves if column == "wave" else None
                columns[column] = pa.array(table[column]) if labels is None else labels.take(table[column].to_numpy())
            files[f"{name}.parquet"] = pa.table(columns)
        return files


def load_panel(folder: str | Path) -> Panel:
    folder = Path(folder)
    facts, nodes = storage.read_json(folder / "panel.json"), storage.read_arrow(folder / "nodes.parquet")
    waves = facts.pop("waves")

    def rows_of(table: pa.Table, column: str) -> Array:
        if len(table) == 0:
            return np.empty(0, np.int32)
        groups, ids = pc.unique(nodes["group"]), pc.unique(nodes["node"])
        known, wanted = (
            pc.index_in(rows["group"], groups).to_numpy().astype(np.int64) * len(ids)
            + pc.index_in(rows[name], ids).to_numpy()
            for rows, name in ((nodes, "node"), (table, column))
        )
        return pd.Index(known).get_indexer(wanted).astype(np.int32)

    def numbered(name: str, node_columns: tuple[str, ...]) -> pd.DataFrame:
        table = storage.read_arrow(folder / f"{name}.parquet")
        numbers = {column: rows_of(table, column) for column in node_columns}
        if "wave" in table.column_names:
            numbers["wave"] = pc.index_in(table["wave"], pa.array(waves)).to_numpy()
        kept = [column for column in table.column_names if column != "group" or not node_columns]
        return pa.table({column: numbers.get(column, table[column]) for column in kept}).to_pandas()

    tables = {name: numbered(name, columns) for name, columns in _NODE_COLUMNS.items() if name != "edges"}
    tables["edges"] = storage.read_frame(folder / "edge_numbers.parquet")
    return Panel(nodes.to_pandas(), waves, numbered("waves", ()), facts=facts, **tables)
