"""GraphML files, through networkx."""

import io
import re

from netform.base.errors import NetformError
from netform.reading.formats.graphs.graph import Graph, from_networkx

_XML_DECLARATION = re.compile(rb"^\s*<\?xml[^>]*>")
_GRAPH_TAG = re.compile(rb"<graph[\s>]")
_EDGE_ID = re.compile(rb"""(?P<before><edge\b[^>]*?)\sid=("[^"]*"|'[^']*')""")


def read_graphml(path: str, data: bytes) -> Graph:
    import networkx as nx

    data = _XML_DECLARATION.sub(b"", data)  # it may name an encoding that the bytes no longer have
    if len(_GRAPH_TAG.findall(data)) > 1:
        raise NetformError(f"{path}: the file holds several graphs. Save each to its own file.")
    data = _EDGE_ID.sub(rb"\g<before>", data)  # without ids, parallel edges cannot overwrite each other uncounted
    graph = nx.read_graphml(io.BytesIO(data), force_multigraph=True)
    return from_networkx(path, graph, {node: node for node in graph})
