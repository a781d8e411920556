"""The reports of a two-mode matrix or graph file. Each pair runs from its source to its target."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.reading.cells import values
from netform.reading.cells.answers import listed_cells
from netform.reading.edges.from_matrix import read_cells, rows_at, warn_of_blanks_for_zeros
from netform.reading.edges.reports import NO_LINK, Reports
from netform.reading.evidence.identities import by_labels
from netform.reading.evidence.rectangle import Rectangle
from netform.reading.formats.graphs.graph import Graph, node_column, without_names
from netform.reading.intake import Tally
from netform.reading.paths import Match
from netform.reading.settings import Edges

_MODE_ATTRIBUTES = ("bipartite", "type")  # as networkx and igraph call it
_IS_TARGET = {"0": False, "false": False, "1": True, "true": True}


def reports_from_rectangle(matrix: Rectangle, match: Match, file: Edges, tally: Tally) -> Reports:
    cells = replace(matrix.cells, columns=[pa.chunked_array([values.texts(matrix.cells.columns[0])])])
    states = read_cells(cells, file, tally)
    is_blank = listed_cells(cells, 0, [""])
    if is_blank.any() and not (states == NO_LINK).any() and "" not in file.missing:
        states[is_blank] = NO_LINK
        warn_of_blanks_for_zeros(cells.path, tally)
    tally.read += len(states)
    tally.drop("no_link", (states == NO_LINK).sum())

    kept = np.flatnonzero(states != NO_LINK)
    rows, columns = np.divmod(kept, len(matrix.targets))
    ids = pa.array(matrix.sources + matrix.targets, pa.string()).dictionary_encode()
    code_of_node = ids.indices.to_numpy()  # a source and a target may have the same id
    is_target = np.arange(len(ids)) >= len(matrix.sources)
    nodes = replace(rows_at(match, ids.dictionary, [code_of_node]), is_target=is_target)
    ends = [code_of_node[~is_target][rows], code_of_node[is_target][columns]]
    pairs = rows_at(match, ids.dictionary, ends)
    pairs = pairs.with_ends(*(_without_unused(end) for end in pairs.ends))
    return Reports(
        pairs, states[kept], members=nodes, others_are_absent=True, declared=nodes, end_names=(matrix.corner, "")
    )


def _without_unused(ids: pa.DictionaryArray) -> pa.DictionaryArray:
    return ids.dictionary_decode().dictionary_encode()


def with_modes(graph: Graph, file: Edges) -> Graph:
    """With `is_target` known, each link from its source, and labels as the ids unless the config asks for codes."""
    graph = _with_is_target(graph)
    assert graph.is_target is not None
    path = graph.edges.path
    codes = values.texts(graph.nodes.columns[0])
    ends = [values.texts(column).dictionary_decode() for column in graph.edges.columns[:2]]
    first, second = (pc.index_in(end, codes.dictionary_decode()).to_numpy() for end in ends)
    is_within_a_mode = graph.is_target[first] == graph.is_target[second]
    if is_within_a_mode.any():
        problem = "this link joins two nodes of the same mode. Delete it, or leave out `two_mode`."
        raise graph.edges.error(int(is_within_a_mode.argmax()), problem)
    is_backward = graph.is_target[first]
    sources, targets = np.where(is_backward, second, first), np.where(is_backward, first, second)

    ids = _ids(graph, codes, file, path)
    columns = [pa.chunked_array([ids.take(nodes)]) for nodes in (sources, targets)]
    graph = without_names(graph)
    return replace(
        graph,
        nodes=replace(graph.nodes, columns=[pa.chunked_array([ids]), *graph.nodes.columns[1:]]),
        edges=replace(graph.edges, columns=[*columns, *graph.edges.columns[2:]]),
        two_way=np.zeros(len(graph.edges), bool),
    )


def _with_is_target(graph: Graph) -> Graph:
    if graph.presence is not None:
        raise NetformError(f"{graph.nodes.path}: two modes with times are read only from a list. Save it as one.")
    if graph.is_target is not None:
        return graph
    for name in _MODE_ATTRIBUTES:
        cells = [values.plainly(cell) for cell in node_column(graph, name)]
        if cells and set(cells) <= _IS_TARGET.keys():
            others = [index for index, header in enumerate(graph.nodes.names) if header != name]
            return replace(
                graph, nodes=graph.nodes.only(others), is_target=np.array([_IS_TARGET[each] for each in cells])
            )
    raise NetformError(
        f"{graph.nodes.path}: it does not say which nodes are of which mode. A Pajek file does so with "
        "'*Vertices N SOURCES', and others with a node attribute `bipartite` or `type` that is 0 or 1."
    )


def _ids(graph: Graph, codes: pa.DictionaryArray, file: Edges, path: str) -> pa.Array:
    """[node]. A label need only be distinct within its mode."""
    labels = graph.nodes.labels.get(0)
    ids = codes.dictionary_decode()
    is_usual = labels is not None and labels.label_of_code and labels.identity != "codes"
    if labels is None or not (file.identity == "labels" or (file.identity is None and is_usual)):
        return ids
    named: Array = np.empty(len(ids), object)
    assert graph.is_target is not None
    for is_own in (~graph.is_target, graph.is_target):
        own = ids.filter(is_own).dictionary_encode()
        own_labels = {code: labels.label_of_code.get(code, "") for code in own.dictionary.to_pylist()}
        named[is_own] = by_labels(own, replace(labels, label_of_code=own_labels), path).to_pylist()
    return pa.array(named, pa.string())
