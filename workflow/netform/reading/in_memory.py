"""A notebook's data frames and networkx graphs, as files and settings for the reader."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from netform.base.errors import NetformError
from netform.reading.cells.values import spell

if TYPE_CHECKING:
    from networkx import Graph

Edges: TypeAlias = "pd.DataFrame | Graph | Sequence[Graph] | Mapping[Hashable, Graph]"


def write_dataset(
    folder: str, edges: Edges, nodes: pd.DataFrame | None, dyads: pd.DataFrame | None, settings: Mapping[str, Any]
) -> dict[str, object]:
    """Write each frame into the folder, and return the dataset's block of a config. The user's settings prevail."""
    block: dict[str, object] = {}
    if not isinstance(edges, pd.DataFrame):
        graphs = _by_wave(edges)
        edges = _edge_frame(graphs)
        own_nodes = _node_frame(graphs)
        block["directed"] = any(graph.is_directed() for graph in graphs.values())
        block["waves"] = list(own_nodes["wave"].unique().astype(str))
        if nodes is None:
            nodes = own_nodes
    block |= settings
    for kind, frame in {"edges": edges, "nodes": nodes, "dyads": dyads}.items():
        if frame is not None:
            path = f"{folder}/{kind}"
            _storable(frame).to_parquet(path)
            stated = settings.get(kind, {})
            recognised = {} if "time" in stated else {role: role for role in ("group", "wave") if role in frame}
            block[kind] = recognised | stated | {"path": path}
    return block


def _storable(frame: pd.DataFrame) -> pd.DataFrame:
    """Parquet needs text for names, and one type in each column."""
    mixed = frame.select_dtypes(include="object", exclude="str")
    as_text = {str(column): frame[column].map(spell, na_action="ignore") for column in mixed}
    return frame.assign(**as_text).rename(columns=str)


def _by_wave(edges: Edges) -> "Mapping[Hashable, Graph]":
    if isinstance(edges, Mapping):
        graphs = edges
    elif isinstance(edges, Sequence):
        graphs = dict(enumerate(edges))
    else:
        graphs = {0: edges}
    networkx = sys.modules.get("networkx")  # whoever has a graph has imported it; others need not wait for it
    if not (networkx and graphs and all(isinstance(graph, networkx.Graph) for graph in graphs.values())):
        raise NetformError("`edges` must be a data frame, a networkx graph, or a list or dict of graphs by wave.")
    return graphs


def _edge_frame(graphs: "Mapping[Hashable, Graph]") -> pd.DataFrame:
    rows = []
    for wave, graph in graphs.items():
        kind = "Directed" if graph.is_directed() else "Undirected"  # as Gephi marks a row that holds both ways
        rows += [(wave, spell(source), spell(target), kind) for source, target in graph.edges()]
    return pd.DataFrame(rows, columns=["wave", "source", "target", "type"])


def _node_frame(graphs: "Mapping[Hashable, Graph]") -> pd.DataFrame:
    rows = [
        {**attributes, "wave": wave, "node": spell(node)}
        for wave, graph in graphs.items()
        for node, attributes in graph.nodes(data=True)
    ]
    return pd.DataFrame(rows).rename(columns={"group": "group_"})  # an attribute of that name splits no network
