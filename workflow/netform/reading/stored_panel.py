"""A panel as the files of results/panels/, and back. In memory, nodes and waves are numbers; here they are labels."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base import storage
from netform.base.arrays import Array
from netform.networks.network import Wave
from netform.networks.panel import NODE_COLUMNS, Panel


@dataclass(frozen=True)
class _PanelFacts:
    """panel.json"""

    directed: bool
    waves_ordered: bool
    dyad_defaults: dict[str, float]
    waves: list[Wave]


def panel_files(panel: Panel) -> storage.Files:
    groups = pa.array(panel.nodes["group"])
    ids = pa.array(panel.nodes["node"])
    waves = pa.array(panel.waves)
    files: storage.Files = {
        "nodes.parquet": panel.nodes,
        "waves.parquet": panel.surveys.assign(wave=waves.take(panel.surveys["wave"].to_numpy()).to_pandas()),
        # The edges again, as numbers: looking up millions of ids would take longer than most analyses.
        "edge_numbers.parquet": panel.edges,
        "panel.json": _PanelFacts(panel.directed, panel.waves_ordered, panel.dyad_defaults, panel.waves),
    }
    for name, node_columns in NODE_COLUMNS.items():
        table = getattr(panel, name)
        columns = {"group": groups.take(table[node_columns[0]].to_numpy())}
        for column in table:
            if column in node_columns:
                columns[column] = ids.take(table[column].to_numpy())
            elif column == "wave":
                columns[column] = waves.take(table[column].to_numpy())
            else:
                columns[column] = pa.array(table[column])
        files[f"{name}.parquet"] = pa.table(columns)
    return files


def load_panel(folder: str | Path) -> Panel:
    folder = Path(folder)
    facts = storage.Folder(folder).json("panel.json", _PanelFacts)
    nodes = storage.read_arrow(folder / "nodes.parquet")

    def numbered(name: str) -> pd.DataFrame:
        table = _with_periods(storage.read_arrow(folder / f"{name}.parquet"), facts.waves)
        for column in NODE_COLUMNS[name]:
            table = _replaced(table, column, _node_numbers(nodes, table["group"], table[column]))
        return table.drop_columns("group").to_pandas()

    return Panel(
        nodes=nodes.to_pandas(),
        waves=facts.waves,
        surveys=_with_periods(storage.read_arrow(folder / "waves.parquet"), facts.waves).to_pandas(),
        edges=storage.read_frame(folder / "edge_numbers.parquet"),
        unobserved=numbered("unobserved"),
        roster=numbered("roster"),
        dyads=numbered("dyads"),
        directed=facts.directed,
        waves_ordered=facts.waves_ordered,
        dyad_defaults=facts.dyad_defaults,
    )


def _replaced(table: pa.Table, column: str, values: Array) -> pa.Table:
    return table.set_column(table.column_names.index(column), column, pa.array(values))


def _with_periods(table: pa.Table, waves: list[Wave]) -> pa.Table:
    if "wave" not in table.column_names:
        return table
    return _replaced(table, "wave", pc.index_in(table["wave"], pa.array(waves)).to_numpy())


def _node_numbers(nodes: pa.Table, groups: pa.ChunkedArray, ids: pa.ChunkedArray) -> Array:
    """The row of `nodes` that has each group and id."""
    if len(ids) == 0:
        return np.empty(0, np.int32)
    every_group = pc.unique(nodes["group"])
    every_id = pc.unique(nodes["node"])

    def keys(groups: pa.ChunkedArray, ids: pa.ChunkedArray) -> Array:
        group_codes = pc.index_in(groups, every_group).to_numpy().astype(np.int64)
        return group_codes * len(every_id) + pc.index_in(ids, every_id).to_numpy()

    known = pd.Index(keys(nodes["group"], nodes["node"]))
    return known.get_indexer(keys(groups, ids)).astype(np.int32)
