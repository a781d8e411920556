"""What the readers of graph files share: the `Graph` that they return, and the ways to make one."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing, suggestion
from netform.base.limits import require_memory
from netform.reading.cells.table import Table, from_rows, text_column
from netform.reading.cells.values import spell

if TYPE_CHECKING:
    import networkx as nx

EDGE_COLUMNS = ["source", "target", "weight"]
_BYTES_PER_NODE = 200  # a rule of thumb
_QUOTED_OR_BARE_WORD = re.compile(r'"([^"]*)"|([^\s,"]+)')


@dataclass(frozen=True)
class Graph:
    """A file that lists its own nodes."""

    nodes: Table  # the id, then attributes
    edges: Table  # source, target, weight, then other attributes
    two_way: Array  # rows that stand for both directions


@dataclass(frozen=True)
class ArcList:
    """Gathered one by one, as a file's lines are read."""

    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    weights: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    two_way: list[bool] = field(default_factory=list)

    def add(self, source: str, target: str, weight: str, line: int, *, two_way: bool = False) -> None:
        self.sources.append(source)
        self.targets.append(target)
        self.weights.append(weight)
        self.lines.append(line)
        self.two_way.append(two_way)


def from_arcs(path: str, nodes: list[str], arcs: ArcList) -> Graph:
    columns = [text_column(arcs.sources), text_column(arcs.targets), text_column(arcs.weights)]
    edges = Table(path, EDGE_COLUMNS, columns, np.array(arcs.lines, np.int64))
    return Graph(node_table(path, nodes), edges, np.array(arcs.two_way, bool))


def node_table(path: str, nodes: list[str]) -> Table:
    """Of ids alone."""
    return from_rows(path, ["id"], [[node] for node in nodes])


def numbered_nodes(path: str, count: int) -> list[str]:
    task = f"{path}: a network of {count:,} nodes"
    require_memory(_BYTES_PER_NODE * count, task, "Check the size that the file declares.")
    return [str(number) for number in range(1, count + 1)]


def from_networkx(path: str, graph: "nx.Graph", names: Mapping[Hashable, object]) -> Graph:
    """`names` gives the id of each of the graph's nodes."""
    defaults = graph.graph.get("node_default", {})
    node_rows = []
    node_attributes = []
    for node, attributes in graph.nodes(data=True):
        node_rows.append([spell(names[node])])
        node_attributes.append(defaults | attributes)

    edge_rows = []
    edge_attributes = []
    for source, target, attributes in graph.edges(data=True):
        weight = attributes.get("weight", attributes.get("value", 1))
        edge_rows.append([spell(names[source]), spell(names[target]), spell(weight)])
        edge_attributes.append(attributes)

    return Graph(
        nodes=_with_attributes(path, ["id"], node_rows, node_attributes),
        edges=_with_attributes(path, EDGE_COLUMNS, edge_rows, edge_attributes),
        two_way=np.full(len(edge_rows), not graph.is_directed()),
    )


def _with_attributes(path: str, names: list[str], rows: list[list[str]], attributes: list[dict[str, object]]) -> Table:
    """The rows, extended by a column for each attribute that has a plain value and a name of its own."""
    plain_names: dict[str, None] = {}  # a set that keeps its order
    for of_row in attributes:
        for name, value in of_row.items():
            if not isinstance(value, dict | list):
                plain_names[name] = None
    further_names = [name for name in plain_names if name not in names]
    for row, of_row in zip(rows, attributes, strict=True):
        row.extend([spell(of_row.get(name)) for name in further_names])
    return from_rows(path, names + further_names, rows)


def split_words(line: str) -> list[str]:
    """At spaces and commas, except within quotation marks."""
    return [quoted or bare for quoted, bare in _QUOTED_OR_BARE_WORD.findall(line)]


def choose_relation(path: str, names: list[str], wanted: str | None) -> int:
    """The position of the relation that the config picks by name or number."""
    if wanted is None:
        if len(names) > 1:
            raise NetformError(f"{path}: the file holds the relations {listing(names)}. Choose one with `relation`.")
        return 0
    for position, name in enumerate(names):
        if wanted.casefold() in (name.casefold(), str(position + 1)):
            return position
    raise NetformError(f"{path}: no relation {wanted!r}. {suggestion(wanted, names)}")
