"""Graphs of networkx and igraph, and matrices of NumPy and SciPy, as data frames."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.reading.cells.values import spell

_FORMS = "a data frame, a path, a graph of networkx or igraph, a square matrix, or a list or dict of those last by wave"


@dataclass(frozen=True)
class Frames:
    edges: pd.DataFrame  # wave, source, target, and `type` for a graph or `value` for a matrix
    nodes: pd.DataFrame  # wave, node, and a graph's attributes
    directed: bool
    waves: list[str]
    has_waves: bool  # false for a lone graph or matrix
    is_by_position: bool  # whether its nodes have no ids of their own
    ids: list[str]  # of the first wave's nodes, in order


@dataclass(frozen=True)
class _OneWave:
    edges: pd.DataFrame
    nodes: pd.DataFrame
    directed: bool
    is_by_position: bool


def frames_of(source: Any, name: str, directed: bool | None, ids: list[str] | None) -> Frames:
    """`name` is the argument's, for errors. Nodes without ids take these `ids`, or else their positions, from 0."""
    by_wave: Mapping[Hashable, Any]
    has_waves = True
    if is_matrix(source) or _is_of("networkx", source) or _is_of("igraph", source):
        by_wave, has_waves = {0: source}, False
    elif isinstance(source, Mapping):
        by_wave = source
    elif isinstance(source, Sequence) or (isinstance(source, np.ndarray) and source.ndim == 3):
        by_wave = dict(enumerate(source))
    else:
        by_wave = {}
    if not by_wave:
        raise NetformError(f"`{name}` must be {_FORMS}.")

    waves = {wave: _one_wave(each, name, directed, ids) for wave, each in by_wave.items()}
    first = next(iter(waves.values()))
    if len({"value" in each.edges for each in waves.values()}) > 1:
        raise NetformError(f"`{name}` mixes graphs and matrices. Give all its waves in one form.")
    if first.is_by_position and len({len(each.nodes) for each in waves.values()}) > 1:
        raise NetformError(f"the waves of `{name}` differ in size, so their nodes cannot be matched by position.")
    return Frames(
        edges=pd.concat([each.edges.assign(wave=wave) for wave, each in waves.items()], ignore_index=True),
        nodes=pd.concat([each.nodes.assign(wave=wave) for wave, each in waves.items()], ignore_index=True),
        directed=any(each.directed for each in waves.values()),
        waves=[str(wave) for wave in waves],
        has_waves=has_waves,
        is_by_position=first.is_by_position,
        ids=first.nodes["node"].tolist(),
    )


def is_matrix(source: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return (isinstance(source, np.ndarray) and source.ndim == 2) or bool(sparse and sparse.issparse(source))


def nodes_by_position(traits: Any, network: Frames, id_column: str | None) -> pd.DataFrame:
    """From a frame, or a dict of columns. Its k-th row is the k-th node, unless it has a column of ids."""
    try:
        frame = pd.DataFrame(traits)
    except (ValueError, TypeError) as error:
        raise NetformError(f"`nodes` must be a data frame, or a dict of columns of one length ({error}).") from None
    if "group" in frame:
        frame = frame.rename(columns={"group": "group_"})  # a trait of that name splits no network
    if any(name in frame for name in (id_column, "id", "node")):
        return frame
    if len(frame) != len(network.ids):
        raise NetformError(
            f"`nodes` has {len(frame):,} rows for {len(network.ids):,} nodes, and is matched by position."
        )
    frame = frame.reset_index(drop=True)
    frame.insert(0, "node", network.ids)
    return frame


def dyads_of_matrices(matrices: Mapping[str, Any], network: Frames) -> pd.DataFrame:
    """Each is a covariate, in the order of the network's nodes."""
    size = len(network.ids)
    sources, targets = np.nonzero(~np.eye(size, dtype=bool))
    ids = pd.array(network.ids, "str")
    columns = {"source": ids.take(sources), "target": ids.take(targets)}
    for name, matrix in matrices.items():
        if matrix.shape != (size, size):
            raise NetformError(f"the matrix {name!r} of `dyads` is {matrix.shape}, and the network has {size:,} nodes.")
        dense = np.asarray(matrix) if isinstance(matrix, np.ndarray) else matrix.toarray()
        columns[f"{name}_" if name in columns else name] = dense[sources, targets]
    return pd.DataFrame(columns)


def _is_of(library: str, source: object) -> bool:
    module = sys.modules.get(library)  # whoever has a graph has imported it; others need not wait for it
    return module is not None and isinstance(source, module.Graph)


def _one_wave(source: Any, name: str, directed: bool | None, ids: list[str] | None) -> _OneWave:
    if is_matrix(source):
        return _of_matrix(source, name, directed, _ids_by_position(source.shape[0], name, ids))
    if _is_of("networkx", source):
        links = [(spell(one), spell(other)) for one, other in source.edges()]
        nodes = pd.DataFrame([{**traits, "node": spell(node)} for node, traits in source.nodes(data=True)])
        return _of_graph(links, nodes, source.is_directed(), is_by_position=False)
    if _is_of("igraph", source):
        traits = {trait: source.vs[trait] for trait in source.vs.attributes()}
        has_names = "name" in traits
        own = (
            [spell(each) for each in traits.pop("name")] if has_names else _ids_by_position(source.vcount(), name, ids)
        )
        if len(set(own)) < len(own):
            raise NetformError(f"two vertices of `{name}` have the same name. Rename them, or delete that attribute.")
        links = [(own[one], own[other]) for one, other in source.get_edgelist()]
        return _of_graph(links, pd.DataFrame(traits | {"node": own}), source.is_directed(), not has_names)
    raise NetformError(f"`{name}` must be {_FORMS}.")


def _ids_by_position(size: int, name: str, ids: list[str] | None) -> list[str]:
    if ids is not None and len(ids) != size:
        raise NetformError(f"`{name}` has {size:,} nodes without ids, to be matched by position to {len(ids):,}.")
    return ids or [str(position) for position in range(size)]


def _of_graph(links: list[tuple[str, str]], nodes: pd.DataFrame, directed: bool, is_by_position: bool) -> _OneWave:
    kind = "Directed" if directed else "Undirected"  # as Gephi marks a row that holds both ways
    edges = pd.DataFrame(links, columns=["source", "target"], dtype="str").assign(type=kind)
    if nodes.empty:
        nodes = pd.DataFrame({"node": pd.array([], "str")})
    nodes = nodes.rename(columns={"group": "group_"})  # an attribute of that name splits no network
    return _OneWave(edges, nodes[["node", *nodes.columns.drop("node")]], directed, is_by_position)


def _of_matrix(matrix: Any, name: str, directed: bool | None, ids: list[str]) -> _OneWave:
    """A row for each cell that is not zero. If any is missing, the zeros are answers that count, and get rows too."""
    from scipy import sparse

    if matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise NetformError(f"`{name}` is no square matrix of numbers. Give a list of links as a data frame.")
    if isinstance(matrix, np.ma.MaskedArray):
        matrix = np.ma.filled(matrix.astype(float), np.nan)
    cells = sparse.coo_array(matrix if sparse.issparse(matrix) else np.asarray(matrix, float), dtype=float, copy=True)
    cells.sum_duplicates()
    cells.eliminate_zeros()
    sources, targets, values = cells.row, cells.col, cells.data
    if directed is None and not _is_symmetric(sources, targets, values):
        raise NetformError(
            f"`{name}` is not symmetric. Say `directed=True` to keep its arcs, or `directed=False` to merge them."
        )
    if len(values) == 0 and len(ids) > 1:  # one zero says that this wave was observed
        sources, targets, values = np.array([0]), np.array([1]), np.zeros(1)
    if np.isnan(values).any():
        sources, targets = np.nonzero(~np.eye(len(ids), dtype=bool))
        values = cells.toarray()[sources, targets]
    labels = pd.array(ids, "str")
    edges = pd.DataFrame({"source": labels.take(sources), "target": labels.take(targets), "value": values})
    return _OneWave(edges, pd.DataFrame({"node": labels}), bool(directed), is_by_position=True)


def _is_symmetric(sources: Array, targets: Array, values: Array) -> bool:
    by_row = np.lexsort((targets, sources))
    by_column = np.lexsort((sources, targets))
    has_same_cells = (sources[by_row] == targets[by_column]).all() and (targets[by_row] == sources[by_column]).all()
    return bool(has_same_cells) and np.array_equal(values[by_row], values[by_column], equal_nan=True)
