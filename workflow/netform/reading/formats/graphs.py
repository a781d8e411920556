"""GraphML, GML and Matrix Market files, through their libraries' readers."""

import io
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.limits import require_memory
from netform.reading.cells.table import Table, from_rows
from netform.reading.cells.values import spell


@dataclass(frozen=True)
class Graph:
    """A file that lists its own nodes."""

    nodes: Table  # the id, then attributes
    edges: Table  # source, target, weight, then other attributes
    mutual: Array  # rows that stand for both directions


def numbered_nodes(path: str, count: int) -> list[str]:
    require_memory(200 * count, f"{path}: a network of {count:,} nodes", "Check the size that the file declares.")
    return [str(number) for number in range(1, count + 1)]


def graph_of(path: str, nodes: list[str], arcs: list[list[str]], lines: list[int], mutual: list[bool]) -> Graph:
    edges = from_rows(path, ["source", "target", "weight"], arcs, lines)
    return Graph(from_rows(path, ["id"], [[node] for node in nodes]), edges, np.array(mutual, bool))


def _records(path: str, first: list[str], records: list[tuple[list[Any], dict[str, Any]]]) -> Table:
    keys = {key: None for _, data in records for key, value in data.items() if not isinstance(value, dict | list)}
    others = [key for key in keys if key not in first]
    rows = [[spell(cell) for cell in (*cells, *map(data.get, others))] for cells, data in records]
    return from_rows(path, first + others, rows)


def _from_networkx(path: str, graph: Any, names: dict[Any, Any]) -> Graph:
    defaults = graph.graph.get("node_default", {})
    nodes = [([names[node]], defaults | data) for node, data in graph.nodes(data=True)]
    edges = [
        ([names[source], names[target], data.get("weight", data.get("value", 1))], data)
        for source, target, data in graph.edges(data=True)
    ]
    mutual = np.full(len(edges), not graph.is_directed())
    return Graph(_records(path, ["id"], nodes), _records(path, ["source", "target", "weight"], edges), mutual)


def read_graphml(path: str, data: bytes) -> Graph:
    import networkx as nx

    if len(re.findall(rb"<graph[\s>]", data)) > 1:
        raise NetformError(f"{path}: the file holds several graphs. Save each to its own file.")
    # Without ids, parallel edges cannot overwrite each other uncounted.
    data = re.sub(rb"""(<edge\b[^>]*?)\sid=("[^"]*"|'[^']*')""", rb"\1", data)
    graph = nx.read_graphml(io.BytesIO(data), force_multigraph=True)
    return _from_networkx(path, graph, {node: node for node in graph})


def read_gml(path: str, data: bytes, labels: bool) -> Graph:
    import networkx as nx

    # networkx refuses repeated edges unless the file declares them; here they are counted and merged later.
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", re.sub(r"\bmultigraph\s+[01]", "", data.decode()), count=1)
    graph = nx.parse_gml(text, label="id")
    names = dict(graph.nodes(data="label"))
    if not labels or None in names.values() or len(set(names.values())) < len(names):
        names = {node: node for node in graph}
    return _from_networkx(path, graph, names)


def read_matrix_market(path: str, data: bytes) -> Graph:
    from scipy import io as scipy_io
    from scipy import sparse

    rows, columns, *_, symmetry = scipy_io.mminfo(io.BytesIO(data))
    if rows != columns:
        raise NetformError(f"{path}: the matrix is {rows} by {columns}, and an adjacency matrix must be square.")
    nodes = from_rows(path, ["id"], [[node] for node in numbered_nodes(path, rows)])
    matrix = sparse.coo_array(scipy_io.mmread(io.BytesIO(data), spmatrix=False))
    matrix = matrix if symmetry == "general" else sparse.tril(matrix)
    cells = [pa.chunked_array([values]) for values in (matrix.row + 1, matrix.col + 1, matrix.data)]
    edges = Table(path, ["source", "target", "weight"], cells, np.arange(1, matrix.nnz + 1), "entry")
    return Graph(nodes, edges, np.full(matrix.nnz, symmetry != "general"))
