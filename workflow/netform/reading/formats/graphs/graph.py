"""What the readers of graph files share: the `Graph` that they return, and the ways to make one."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NoReturn

import numpy as np
import pyarrow as pa

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing, suggestion
from netform.base.limits import require_memory
from netform.reading.cells.table import Table, UsualIdentity, ValueLabels, from_rows, numbers_from_one, text_column
from netform.reading.cells.values import spell, texts
from netform.reading.intake import Tally
from netform.reading.settings import Edges, File

if TYPE_CHECKING:
    from scipy.sparse import sparray

EDGE_COLUMNS = ["source", "target", "weight"]
_BYTES_PER_NODE = 600  # a rule of thumb
_QUOTED_OR_BARE_WORD = re.compile(r'"([^"]*)"|([^\s,"]+)')


@dataclass(frozen=True)
class Graph:
    """A file that lists its own nodes. Their names, if it has any, are value labels on the columns of ids."""

    nodes: Table  # the id, then attributes
    edges: Table  # source, target, weight, then other attributes
    two_way: Array  # rows that stand for both directions
    presence: Table | None = None  # the id, and a row for each time at which the node was there
    is_target: Array | None = None  # [node], if the file says that it has two modes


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


@dataclass(frozen=True)
class Node:
    id: object
    attributes: Mapping[str, object]


@dataclass(frozen=True)
class Edge:
    source: object
    target: object
    attributes: Mapping[str, object]
    two_way: bool


def from_arcs(path: str, nodes: list[str], arcs: ArcList) -> Graph:
    columns = [text_column(arcs.sources), text_column(arcs.targets), text_column(arcs.weights)]
    edges = Table(path, EDGE_COLUMNS, columns, np.array(arcs.lines, np.int64))
    return Graph(node_table(path, nodes), edges, np.array(arcs.two_way, bool))


def from_sparse(path: str, matrix: "sparray", names: list[str], *, is_half: bool) -> Graph:
    """`names` may be empty. A half matrix holds one triangle of a symmetric one."""
    numbers = numbered_nodes(path, matrix.shape[0])
    entries = matrix.tocoo()
    columns = [pa.chunked_array([cells]) for cells in (entries.row + 1, entries.col + 1, entries.data)]
    edges = Table(path, EDGE_COLUMNS, columns, np.arange(1, entries.nnz + 1), unit="entry")
    graph = Graph(node_table(path, numbers), edges, two_way=np.full(entries.nnz, is_half))
    return with_names(graph, dict(zip(numbers, names, strict=True)), "labels") if names else graph


def from_sparse_rectangle(path: str, matrix: "sparray") -> Graph:
    """Its rows are the sources, and its columns the targets. Each kind is numbered from 1."""
    height, width = matrix.shape
    codes = numbered_nodes(path, height + width)
    entries = matrix.tocoo()
    columns = [pa.chunked_array([cells]) for cells in (entries.row + 1, entries.col + 1 + height, entries.data)]
    edges = Table(path, EDGE_COLUMNS, columns, np.arange(1, entries.nnz + 1), unit="entry")
    is_target = np.arange(len(codes)) >= height
    graph = Graph(node_table(path, codes), edges, np.zeros(entries.nnz, bool), is_target=is_target)
    return with_names(graph, dict(zip(codes, codes[:height] + codes[:width], strict=True)), "labels")


def from_records(path: str, nodes: list[Node], edges: list[Edge]) -> Graph:
    """Each attribute with a plain value becomes a column. An edge's `weight`, or else its `value`, is its weight."""
    ids = [spell(node.id) for node in nodes]
    _require_distinct(path, ids)
    edge_rows = []
    for edge in edges:
        weight = edge.attributes.get("weight", edge.attributes.get("value", 1))
        edge_rows.append([spell(edge.source), spell(edge.target), spell(weight)])
    undeclared = {end for row in edge_rows for end in row[:2]}.difference(ids)
    if undeclared:
        raise NetformError(
            f"{path}: links name {listing(sorted(undeclared))}, which are not among its nodes. Add them."
        )
    return Graph(
        nodes=_with_attributes(path, ["id"], [[node] for node in ids], [node.attributes for node in nodes]),
        edges=_with_attributes(path, EDGE_COLUMNS, edge_rows, [edge.attributes for edge in edges]),
        two_way=np.array([edge.two_way for edge in edges], bool),
    )


def _require_distinct(path: str, ids: list[str]) -> None:
    seen = set()
    for node in ids:
        if node in seen or node == "":
            raise NetformError(f"{path}: the node id {node!r} is blank or repeated. Give each node its own.")
        seen.add(node)


def _with_attributes(
    path: str, names: list[str], rows: list[list[str]], attributes: list[Mapping[str, object]]
) -> Table:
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


def node_table(path: str, nodes: list[str]) -> Table:
    """Of ids alone."""
    return Table(path, ["id"], [text_column(nodes)], np.arange(1, len(nodes) + 1), unit="row")


def numbered_nodes(path: str, count: int) -> list[str]:
    task = f"{path}: a network of {count:,} nodes"
    require_memory(_BYTES_PER_NODE * count, task, "Check the size that the file declares.")
    return numbers_from_one(count)


def node_column(graph: Graph, name: str) -> list[str]:
    """Empty if there is none of that name."""
    if name not in graph.nodes.names:
        return []
    return texts(graph.nodes.columns[graph.nodes.names.index(name)]).to_pylist()


def are_positions(ids: list[str]) -> bool:
    """They only count the nodes: 0, 1, 2 or 1, 2, 3, perhaps after an n, as igraph writes them."""
    numbers = [node.removeprefix("n") for node in ids]
    return numbers in ([str(number) for number in range(len(ids))], numbers_from_one(len(ids)))


def named_by_attribute(graph: Graph, identity: UsualIdentity) -> Graph:
    """By `name`; or else by `label`, if each node has its own, since a label may be a mere category."""
    ids = node_column(graph, "id")
    names = node_column(graph, "name")
    labels = node_column(graph, "label")
    if not any(names) and all(labels) and len(set(labels)) == len(ids):
        names = labels
    if not any(names):
        return graph
    return with_names(graph, dict(zip(ids, names, strict=True)), identity)


def with_names(graph: Graph, name_of_id: dict[str, str], identity: UsualIdentity) -> Graph:
    """`identity` says which of the two this format usually means, where other files give no evidence."""
    names = texts(text_column(list(name_of_id.values()))).to_pylist()  # tidied as any other id would be
    labels = ValueLabels(dict(zip(name_of_id, names, strict=True)), identity=identity)
    return _with_labels_on_ids(graph, labels)


def without_names(graph: Graph) -> Graph:
    return _with_labels_on_ids(graph, ValueLabels({}))


def _with_labels_on_ids(graph: Graph, labels: ValueLabels) -> Graph:
    presence = None if graph.presence is None else replace(graph.presence, labels={0: labels})
    nodes = replace(graph.nodes, labels=graph.nodes.labels | {0: labels})
    edges = replace(graph.edges, labels=graph.edges.labels | {0: labels, 1: labels})
    return replace(graph, nodes=nodes, edges=edges, presence=presence)


def split_words(line: str) -> list[str]:
    """At spaces and commas, except within quotation marks."""
    return [quoted or bare for quoted, bare in _QUOTED_OR_BARE_WORD.findall(line)]


def choose_relation(path: str, names: list[str], file: File, tally: Tally) -> int:
    """The position of the relation that the config picks by name or number. Any will do for a table of nodes."""
    wanted = (file.relation if isinstance(file, Edges) else None) or file.item
    if wanted is None:
        if len(names) > 1 and file.holds_pairs:
            key = "relation" if isinstance(file, Edges) else "item"
            raise NetformError(f"{path}: the file holds the relations {listing(names)}. Choose one with `{key}`.")
        return 0
    for position, name in enumerate(names):
        if wanted.casefold() in (name.casefold(), str(position + 1)):
            tally.note(path, f"the relation {name!r}")
            return position
    raise NetformError(f"{path}: no relation {wanted!r}. {suggestion(wanted, names)}")


def refuse_two_modes(path: str) -> NoReturn:
    raise NetformError(f"{path}: a two-mode network, whose links join two kinds of node. Set the dataset's `two_mode`.")


def refuse_this_form_of_two_modes(path: str) -> NoReturn:
    raise NetformError(f"{path}: two modes are not read in this form. Save them as a list or a full matrix.")
