"""GEXF files, as Gephi writes them. networkx's reader refuses a mix of arcs and edges, and some versions."""

from xml.etree import ElementTree

from netform.base.errors import NetformError
from netform.reading.formats.graphs.graph import (
    Edge,
    Graph,
    Node,
    are_positions,
    from_records,
    named_by_attribute,
    node_column,
)
from netform.reading.formats.graphs.graphml import parse_xml
from netform.reading.intake import Tally

_NOT_ATTRIBUTES = ("id", "source", "target", "type", "pid")
_TIMES = {"start", "end", "timestamp", "timestamps", "intervals"}


def read_gexf(path: str, data: bytes, tally: Tally) -> Graph:
    graph = parse_xml(data).find("{*}graph")
    if graph is None:
        raise NetformError(f"{path}: the file holds no graph.")
    nodes = []
    titles, defaults = _declared_attributes(graph, "node")
    for node in graph.iterfind(".//{*}node"):
        nodes.append(Node(node.get("id"), defaults | _attributes(node, titles)))

    edges = []
    has_times = False
    titles, defaults = _declared_attributes(graph, "edge")
    for edge in graph.iterfind(".//{*}edge"):
        kind = edge.get("type", graph.get("defaultedgetype", "undirected"))  # or "mutual"
        attributes = defaults | _attributes(edge, titles)
        edges.append(Edge(edge.get("source"), edge.get("target"), attributes, two_way=kind != "directed"))
        has_times |= not _TIMES.isdisjoint(edge.attrib) or edge.find("{*}spells") is not None
    if has_times:
        tally.note(path, "links of all times together")
        warning = f"{path}: its links have times, which are not read as spells. Save a file for each wave to keep them."
        tally.warn_once("spells", warning)

    found = from_records(path, nodes, edges)
    is_numbered = are_positions(node_column(found, "id"))
    return named_by_attribute(found, "either" if is_numbered else "codes")


def _declared_attributes(graph: ElementTree.Element, kind: str) -> tuple[dict[str, str], dict[str, str]]:
    """The title of each by its id, and the default of each by its title."""
    titles = {}
    defaults = {}
    for attribute in graph.iterfind(f"{{*}}attributes[@class='{kind}']/{{*}}attribute"):
        key = attribute.get("id", "")
        titles[key] = attribute.get("title", key)
        default = attribute.findtext("{*}default")
        if default is not None:
            defaults[titles[key]] = default
    return titles, defaults


def _attributes(element: ElementTree.Element, titles: dict[str, str]) -> dict[str, str]:
    attributes = {name: value for name, value in element.attrib.items() if name not in _NOT_ATTRIBUTES}
    for value in element.iterfind("{*}attvalues/{*}attvalue"):
        key = value.get("for", value.get("id", ""))
        attributes[titles.get(key, key)] = value.get("value", "")
    return attributes
