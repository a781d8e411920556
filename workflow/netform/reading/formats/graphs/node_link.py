"""Node-link JSON, as networkx and d3 use it: {"nodes": [{"id": …}, …], "links": [{"source": …, "target": …}, …]}."""

import json
from typing import Any

from netform.base.errors import NetformError
from netform.reading.cells.values import spell
from netform.reading.formats.graphs.graph import Edge, Graph, Node, from_records, named_by_attribute

_Records = list[dict[str, Any]]


def read_node_link(path: str, data: bytes) -> Graph:
    try:
        content = json.loads(data)
    except json.JSONDecodeError as error:
        raise NetformError(f"{path}, line {error.lineno}: not valid JSON ({error.msg}). Is it complete?") from error
    nodes, links = _records(path, content)
    ids = _ids(nodes, links)
    id_of_end = _id_of_end(ids, links)
    two_way = content.get("directed") is False
    edges = []
    for link in links:
        source, target = (id_of_end.get(spell(link[end]), link[end]) for end in ("source", "target"))
        edges.append(Edge(source, target, link, two_way))
    graph = from_records(path, [Node(*node) for node in zip(ids, nodes, strict=True)], edges)
    return named_by_attribute(graph, "codes" if all("id" in node for node in nodes) else "labels")


def _records(path: str, content: object) -> tuple[_Records, _Records]:
    if isinstance(content, dict):
        nodes = content.get("nodes")
        links = content.get("links", content.get("edges"))
        if _are_records(nodes, keys=set()) and _are_records(links, keys={"source", "target"}):
            return nodes, links  # type: ignore[return-value]
    raise NetformError(
        f"{path}: this is JSON, but not the node-link form, with lists of `nodes` and of `links` that have a `source` "
        "and a `target`. Write it with networkx's `node_link_data`, or as CSV."
    )


def _are_records(items: object, keys: set[str]) -> bool:
    return isinstance(items, list) and all(isinstance(item, dict) and keys <= item.keys() for item in items)


def _ids(nodes: _Records, links: _Records) -> list[str]:
    """Each node's `id`; or its `name`, if links have text for their ends; or else its position from 0."""
    if all("id" in node for node in nodes):
        return [spell(node["id"]) for node in nodes]
    if links and isinstance(links[0]["source"], str):
        return [spell(node.get("name")) for node in nodes]
    return [str(position) for position in range(len(nodes))]


def _id_of_end(ids: list[str], links: _Records) -> dict[str, str]:
    """Empty where the links name ids. In older files they give positions from 0, though the nodes have ids."""
    ends = [link[end] for link in links for end in ("source", "target")]
    are_positions = all(isinstance(end, int) and 0 <= end < len(ids) for end in ends)
    if are_positions and set(ids).isdisjoint(map(spell, ends)):
        return {str(position): node for position, node in enumerate(ids)}
    return {}
