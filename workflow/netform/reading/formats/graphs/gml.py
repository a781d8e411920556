"""GML files, through networkx."""

import re

from netform.reading.formats.graphs.graph import (
    Edge,
    Graph,
    Node,
    from_records,
    named_by_attribute,
    node_column,
    with_names,
)

_MULTIGRAPH_FLAG = re.compile(r"\bmultigraph\s+[01]")
_GRAPH_START = re.compile(r"\bgraph\s*\[")
# A string, which is left alone; or a key, and a number as igraph writes it and networkx cannot read it.
_STRING_OR_ODD_NUMBER = re.compile(
    r'"[^"]*"|(?P<key>\b[A-Za-z]\w*[ \t]+)(?P<number>[-+]?(?:NaN|Inf|\d+[eE][-+]?\d+))(?=[\s\]])'
)


def read_gml(path: str, data: bytes) -> Graph:
    import networkx as nx

    # networkx refuses repeated edges unless the file declares them; here they are counted and merged later.
    text = _MULTIGRAPH_FLAG.sub("", data.decode())
    text = _GRAPH_START.sub("graph [ multigraph 1 ", text, count=1)
    graph = nx.parse_gml(_STRING_OR_ODD_NUMBER.sub(_as_networkx_spells, text), label="id")

    nodes = [Node(node, attributes) for node, attributes in graph.nodes(data=True)]
    edges = [Edge(source, target, own, not graph.is_directed()) for source, target, own in graph.edges(data=True)]
    found = from_records(path, nodes, edges)
    labels = node_column(found, "label")
    labels_are_distinct = all(labels) and len(set(labels)) == len(nodes)
    if labels_are_distinct or (any(labels) and "name" not in found.nodes.names):
        return with_names(found, dict(zip(node_column(found, "id"), labels, strict=True)), "labels")
    return named_by_attribute(found, "either")


def _as_networkx_spells(found: re.Match[str]) -> str:
    number = found["number"]
    if number is None:
        return found[0]
    if number.endswith(("NaN", "Inf")):
        return found["key"] + number.upper()
    return found["key"] + re.sub("[eE]", ".0e", number)
