"""GraphML files, through networkx."""

import io
import re
import warnings
from xml.etree import ElementTree

from netform.base.errors import NetformError
from netform.reading.formats.graphs.graph import Edge, Graph, Node, from_records, named_by_attribute, node_column

_XML_DECLARATION = re.compile(rb"^\s*<\?xml[^>]*>")


def parse_xml(data: bytes) -> ElementTree.Element:
    """The data are UTF-8 by now, whatever encoding they declare."""
    return ElementTree.fromstring(_XML_DECLARATION.sub(b"", data))


def read_graphml(path: str, data: bytes) -> Graph:
    import networkx as nx

    root = parse_xml(data)
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1:
        raise NetformError(f"{path}: the file holds {len(graphs)} graphs. Save each to its own file.")
    if len({node.get("id") for node in root.iterfind(".//{*}node")}) < len(root.findall(".//{*}node")):
        raise NetformError(f"{path}: two nodes have the same id. Give each its own.")
    two_way = _make_directed(graphs[0])
    with warnings.catch_warnings(action="ignore"):  # of ports, and of keys without a type
        graph = nx.read_graphml(io.BytesIO(ElementTree.tostring(root)), force_multigraph=True)

    nodes = [Node(node, graph.graph.get("node_default", {}) | own) for node, own in graph.nodes(data=True)]
    edges = []
    for source, target, number, own in sorted(graph.edges(keys=True, data=True), key=lambda edge: edge[2]):
        edges.append(Edge(source, target, graph.graph.get("edge_default", {}) | own, two_way[number]))
    found = from_records(path, nodes, edges)
    is_from_igraph = node_column(found, "id") == [f"n{number}" for number in range(len(nodes))]
    if is_from_igraph and "name" in found.nodes.names:
        return named_by_attribute(found, "either")
    return named_by_attribute(found, "codes")


def _make_directed(graph: ElementTree.Element) -> list[bool]:
    """networkx refuses a mix of arcs and edges. So all become arcs, numbered; this says which hold both ways."""
    usually_directed = graph.get("edgedefault") == "directed"
    graph.set("edgedefault", "directed")
    two_way = []
    for number, edge in enumerate(graph.findall("{*}edge")):
        stated = edge.attrib.pop("directed", None)
        is_directed = usually_directed if stated is None else stated in ("true", "1")
        two_way.append(not is_directed)
        edge.set("id", str(number))  # nor can parallel edges now overwrite each other
    return two_way
