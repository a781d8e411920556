"""GML files, through networkx."""

import re

from netform.reading.formats.graphs.graph import Graph, from_networkx

_MULTIGRAPH_FLAG = re.compile(r"\bmultigraph\s+[01]")
_GRAPH_START = re.compile(r"\bgraph\s*\[")


def read_gml(path: str, data: bytes, *, use_labels: bool) -> Graph:
    """Nodes are named by their labels if each has one of its own, and otherwise by their ids."""
    import networkx as nx

    # networkx refuses repeated edges unless the file declares them; here they are counted and merged later.
    text = _MULTIGRAPH_FLAG.sub("", data.decode())
    text = _GRAPH_START.sub("graph [ multigraph 1 ", text, count=1)
    graph = nx.parse_gml(text, label="id")
    labels = dict(graph.nodes(data="label"))
    if use_labels and None not in labels.values() and len(set(labels.values())) == len(labels):
        return from_networkx(path, graph, labels)
    return from_networkx(path, graph, {node: node for node in graph})
