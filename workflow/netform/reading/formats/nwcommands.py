"""Stata files from nwcommands, which keep a network and its nodes' traits side by side in one table.

    as loaded      _nodelab and _nodevar give each row's label, and the column of the matrix that is its own
    nwsave, old    the same for each network k, as _nodelab<k> and _nodevar<k>; row k has its name and size.
                   In place of the matrix there may be a list: _fromid, _toid and _<name>
    nwsave, new    _nwnode labels the nodes, and the list is _nw_ego, _nw_alter and <name>

Any other column is a trait of the node in that row.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from netform.base.errors import NetformError
from netform.reading.cells import values
from netform.reading.cells.table import Table, text_column
from netform.reading.formats.graphs.graph import (
    EDGE_COLUMNS,
    Graph,
    choose_relation,
    refuse_this_form_of_two_modes,
    with_names,
)
from netform.reading.intake import Tally
from netform.reading.settings import File

_SIGNS = ({"_nodelab", "_nodevar"}, {"_format", "_nets", "_nodelab1"}, {"_nw_netname", "_nw_ego", "_nwnode"})


def is_from_nwcommands(table: Table) -> bool:
    if not any(sign <= set(table.names) for sign in _SIGNS):
        return False
    return "_nodevar" not in table.names or set(_filled(table, "_nodevar")) <= set(table.names)


def read_nwcommands(table: Table, file: File, tally: Tally) -> Graph:
    tally.note(table.path, "laid out by nwcommands")
    if "_nw_netname" in table.names:
        return _new_layout(table, file, tally)
    if "_format" not in table.names:
        labels = _filled(table, "_nodelab")
        own_columns = _filled(table, "_nodevar")
        return _graph(table, labels, _matrix_rows(table, own_columns), own_columns, is_undirected=False)

    names = _filled(table, "_name")
    chosen = choose_relation(table.path, names, file, tally)
    labels = _filled(table, f"_nodelab{chosen + 1}")[: int(_cells(table, "_size")[chosen])]
    if _cells(table, "_format")[0] == "matrix":
        edges = _matrix_rows(table, _filled(table, f"_nodevar{chosen + 1}")[: len(labels)])
    else:
        edges = _listed_rows(table, ["_fromid", "_toid", f"_{names[chosen]}"])
    own_columns = [name for k in range(1, len(names) + 1) for name in _filled(table, f"_nodevar{k}")]
    return _graph(table, labels, edges, own_columns, is_undirected=_cells(table, "_directed")[chosen] == "false")


def _new_layout(table: Table, file: File, tally: Tally) -> Graph:
    names = _filled(table, "_nw_netname")
    chosen = choose_relation(table.path, names, file, tally)
    if _cells(table, "_nw_twomode")[chosen] == "true":
        refuse_this_form_of_two_modes(table.path)
    labels = _filled(table, "_nwnode")
    if int(_cells(table, "_nw_size")[chosen]) != len(labels):
        raise NetformError(f"{table.path}: its networks have different nodes. Save {names[chosen]!r} by itself.")
    edges = _listed_rows(table, ["_nw_ego", "_nw_alter", names[chosen]])
    nodes = _node_table(table, labels, own_columns=names)
    return Graph(nodes, edges, two_way=np.full(len(edges), _cells(table, "_nw_directed")[chosen] == "false"))


def _graph(table: Table, labels: list[str], edges: Table, own_columns: list[str], *, is_undirected: bool) -> Graph:
    numbers = [str(number) for number in range(1, len(labels) + 1)]
    graph = Graph(_node_table(table, numbers, own_columns), edges, two_way=np.full(len(edges), is_undirected))
    return with_names(graph, dict(zip(numbers, labels, strict=True)), "labels")


def _node_table(table: Table, ids: list[str], own_columns: list[str]) -> Table:
    not_traits = set(own_columns)
    traits = [index for index, name in enumerate(table.names) if not name.startswith("_") and name not in not_traits]
    nodes = table.select(np.arange(len(table)) < len(ids)).with_column("id", text_column(ids))
    return nodes.only([len(table.names), *traits])


def _matrix_rows(table: Table, own_columns: list[str]) -> Table:
    """A row for each cell that is not zero, between the nodes' numbers."""
    size = len(own_columns)
    columns = [table.unlabelled(table.find(name))[:size].cast(pa.float64()).to_numpy() for name in own_columns]
    matrix = np.column_stack(columns)
    sources, targets = np.nonzero(matrix != 0)  # a missing cell is NaN, and is kept
    cells = [pa.chunked_array([cells]) for cells in (sources + 1, targets + 1, matrix[sources, targets])]
    return Table(table.path, EDGE_COLUMNS, cells, sources + 1, unit="row")


def _listed_rows(table: Table, columns: list[str]) -> Table:
    is_pair = np.array(_cells(table, columns[0])) != ""
    return replace(table.only([table.find(name) for name in columns]), names=EDGE_COLUMNS).select(is_pair)


def _cells(table: Table, name: str) -> list[str]:
    return values.coded_column(table, table.find(name)).to_pylist()


def _filled(table: Table, name: str) -> list[str]:
    return [cell for cell in _cells(table, name) if cell]
