"""A panel as the files of results/panels/, and back. In memory, nodes and waves are numbers; here they are labels."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base import storage
from netform.base.arrays import Array
from netform.networks.catalogue import MODE, MODES, Catalogue
from netform.networks.network import Wave
from netform.networks.panel import NODE_COLUMNS, Layer, Panel

# Those of layers.parquet, which has the rows of all the layers' tables, one below the other.
_LAYER_COLUMNS = {
    "waves": ["group", "wave"],
    "edges": ["group", "wave", "source", "target"],
    "unobserved": ["group", "wave", "source", "target"],
    "roster": ["group", "wave", "node", "responded"],
}


@dataclass(frozen=True)
class _PanelFacts:
    """panel.json. Those of earlier releases lack the last two."""

    directed: bool
    waves_ordered: bool
    dyad_defaults: dict[str, float]
    waves: list[Wave]
    made_from: dict[str, list[str]] = field(default_factory=dict)
    catalogue: Catalogue | None = None

    @property
    def two_mode(self) -> bool:
        return self.catalogue is not None and self.catalogue.two_mode


def panel_files(panel: Panel) -> storage.Files:
    facts = _PanelFacts(
        panel.directed, panel.waves_ordered, panel.dyad_defaults, panel.waves, panel.made_from, panel.catalogue
    )
    files: storage.Files = {
        "nodes.parquet": panel.nodes,
        "waves.parquet": _labelled_surveys(panel.surveys, panel),
        # The edges again, as numbers: looking up millions of ids would take longer than most analyses.
        "edge_numbers.parquet": panel.edges,
        "layers.parquet": _layers_table(panel),
        "panel.json": facts,
    }
    for name in NODE_COLUMNS:
        files[f"{name}.parquet"] = _labelled(getattr(panel, name), name, panel)
    return files


def _labelled_surveys(surveys: pd.DataFrame, panel: Panel) -> pd.DataFrame:
    return surveys.assign(wave=pa.array(panel.waves).take(surveys["wave"].to_numpy()).to_pandas())


def _labelled(table: pd.DataFrame, name: str, panel: Panel) -> pa.Table:
    node_columns = NODE_COLUMNS[name]
    columns = {"group": pa.array(panel.nodes["group"]).take(table[node_columns[0]].to_numpy())}
    for column in map(str, table):
        if column in node_columns:
            columns[column] = pa.array(panel.nodes["node"]).take(table[column].to_numpy())
        elif column == "wave":
            columns[column] = pa.array(panel.waves).take(table[column].to_numpy())
        else:
            columns[column] = pa.array(table[column])
    if panel.two_mode and name == "roster":  # in the other tables, a node's column tells its mode
        columns[MODE] = pa.array(panel.nodes[MODE]).take(table["node"].to_numpy())
    return pa.table(columns)


def _layers_table(panel: Panel) -> pa.Table:
    parts = [pa.table({"layer": pa.array([], pa.string()), "table": pa.array([], pa.string())})]
    for layer_name, layer in panel.layers.items():
        tables = {"waves": pa.table(_labelled_surveys(layer.surveys, panel))}
        tables |= {name: _labelled(getattr(layer, name), name, panel) for name in ("edges", "unobserved", "roster")}
        for name, table in tables.items():
            table = table.append_column("layer", pa.repeat(layer_name, len(table)))
            parts.append(table.append_column("table", pa.repeat(name, len(table))))
    return pa.concat_tables(parts, promote_options="permissive")


def load_panel(folder: str | Path) -> Panel:
    folder = Path(folder)
    facts = storage.Folder(folder).json("panel.json", _PanelFacts)
    nodes = storage.read_arrow(folder / "nodes.parquet")

    def numbered(name: str) -> pd.DataFrame:
        return _numbered(storage.read_arrow(folder / f"{name}.parquet"), name, nodes, facts)

    layers = {}
    if facts.catalogue and facts.catalogue.layers:
        rows = storage.read_arrow(folder / "layers.parquet")
        layers = {name: _layer(rows, name, nodes, facts) for name in facts.catalogue.layers}
    return Panel(
        nodes=nodes.to_pandas(),
        waves=facts.waves,
        surveys=numbered("waves"),
        edges=storage.read_frame(folder / "edge_numbers.parquet"),
        unobserved=numbered("unobserved"),
        roster=numbered("roster"),
        dyads=numbered("dyads"),
        directed=facts.directed,
        waves_ordered=facts.waves_ordered,
        dyad_defaults=facts.dyad_defaults,
        layers=layers,
        roles=facts.catalogue.roles if facts.catalogue else {},
        made_from=facts.made_from,
        two_mode=facts.two_mode,
        is_projected=facts.catalogue is not None and facts.catalogue.is_projected,
    )


def _layer(rows: pa.Table, layer_name: str, nodes: pa.Table, facts: _PanelFacts) -> Layer:
    tables = {}
    for name, columns in _LAYER_COLUMNS.items():
        is_own = pc.and_(pc.equal(rows["layer"], layer_name), pc.equal(rows["table"], name))
        with_mode = [MODE] if facts.two_mode and name == "roster" else []
        tables[name] = _numbered(rows.filter(is_own).select(columns + with_mode), name, nodes, facts)
    return Layer(tables["waves"], tables["edges"], tables["unobserved"], tables["roster"])


def _numbered(table: pa.Table, name: str, nodes: pa.Table, facts: _PanelFacts) -> pd.DataFrame:
    table = _with_periods(table, facts.waves)
    if name not in NODE_COLUMNS:
        return table.to_pandas()
    for column in NODE_COLUMNS[name]:
        if facts.two_mode:
            numbers = _numbers_in_two_modes(nodes, table, column)
        else:
            numbers = _node_numbers(nodes, table["group"], table[column])
        table = _replaced(table, column, numbers)
    return table.drop_columns(["group", MODE] if facts.two_mode and name == "roster" else ["group"]).to_pandas()


def _numbers_in_two_modes(nodes: pa.Table, table: pa.Table, column: str) -> Array:
    """Each kind is looked up among its own, since ids may coincide."""
    numbers = np.empty(len(table), np.int32)
    for mode in MODES:
        is_own = np.full(len(table), column == mode) if column in MODES else np.asarray(pc.equal(table[MODE], mode))
        own_nodes = np.flatnonzero(np.asarray(pc.equal(nodes[MODE], mode)))
        among_own = nodes.select(["group", "node"]).take(own_nodes)
        numbers[is_own] = own_nodes[
            _node_numbers(among_own, table["group"].filter(is_own), table[column].filter(is_own))
        ]
    return numbers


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
