"""Node tables and dyad matrices that have no ids, and follow the order of the network's own file."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing
from netform.networks.catalogue import ONLY_GROUP
from netform.reading.cells import values
from netform.reading.cells.table import numbers_from_one
from netform.reading.covariates import Covariates
from netform.reading.evidence.undecided import Reading, Undecided
from netform.reading.joining.files import Files
from netform.reading.rows import Rows
from netform.reading.settings import Dataset


def match_positions(files: Files, dataset: Dataset) -> Files:
    """An edge list has no order, so there the k-th row is the node whose id is k."""
    declared = files.declared()
    nodes = files.nodes
    dyads = files.dyads
    if declared:
        nodes = [part if part.numbered is None else _with_ids(part, _of_its_kind(part, declared)) for part in nodes]
    if dataset.dyads and dataset.dyads.by_position:
        order = declared or [part.rows for part in nodes]
        if not order or not all(part.numbered for part in dyads):
            raise NetformError(
                f"{dataset.dyads.path}: `by_position` needs a matrix here, and a matrix, a graph file or a node table "
                "that gives the nodes' order."
            )
        dyads = [_with_ids(part, order) for part in dyads]
    else:
        for part in dyads:
            _require_same_numbers(part, files)
    return replace(files, nodes=nodes, dyads=dyads)


def _of_its_kind(part: Covariates, declared: list[Rows]) -> list[Rows]:
    return [rows.of_mode(bool(part.rows.is_target)) for rows in declared]


def _with_ids(part: Covariates, orders: list[Rows]) -> Covariates:
    rows = part.rows
    networks = pd.DataFrame({"group": rows.group.to_pylist(), "wave": _waves(rows)})
    positions = [values.spread(end, end.dictionary.cast(pa.int64())) - 1 for end in rows.ends]
    ids = [np.empty(len(rows), object) for _ in rows.ends]
    for (group, wave), places in networks.groupby(["group", "wave"]).indices.items():
        order = _order_of(group, wave, orders, rows.path)
        count = len(places) if len(rows.ends) == 1 else part.numbered
        if count != len(order):
            where = f" in group {group}" if group != ONLY_GROUP else ""
            raise NetformError(
                f"{rows.path}: {count:,} rows for {len(order):,} nodes{where}, so they cannot be matched by position. "
                "Check its `header`, or give it a column of ids."
            )
        for end_ids, end_positions in zip(ids, positions, strict=True):
            end_ids[places] = order[end_positions[places]]
    return replace(part, rows=rows.with_ends(*(pa.array(end, pa.string()).dictionary_encode() for end in ids)))


def _waves(rows: Rows) -> list[str]:
    """Blank where there are none."""
    if rows.wave is None:
        return [""] * len(rows)
    plain = pa.array([values.plainly(wave) for wave in rows.wave.dictionary.to_pylist()], pa.string())
    return plain.take(rows.wave.indices).to_pylist()


def _order_of(group: str, wave: str, orders: list[Rows], path: str) -> Array:
    """A group's ids, in an order on which all its files agree: all those of this wave, if one is given."""
    found = {}
    for rows in orders:
        if group not in rows.group.dictionary.to_pylist():
            continue
        ids_by_wave = pd.Series(rows.ends[0].to_pylist(), index=_waves(rows))[np.array(rows.group.to_pylist()) == group]
        for own_wave, ids in ids_by_wave.groupby(level=0):
            if wave in ("", own_wave) or own_wave == "":
                found[tuple(ids)] = rows.path
    if not found:
        raise NetformError(f"{path}: no network gives the order of its rows for group {group!r}. Delete them.")
    if len(found) > 1:
        raise NetformError(
            f"{path}: it cannot be matched by position, since {listing(found.values())} list different nodes, or in "
            "different orders. Give it a column of ids."
        )
    [order] = found
    return np.array(order, object)


def _require_same_numbers(part: Covariates, files: Files) -> None:
    """A matrix without labels numbers its nodes from 1. That is safe only if the links do too."""
    if part.numbered is None:
        return
    numbers = pa.array(numbers_from_one(part.numbered), pa.string())
    for rows in files.of_edge_files():
        if not rows.group.dictionary.equals(part.rows.group.dictionary):
            continue
        for end in rows.ends:
            others = end.dictionary.filter(pc.invert(pc.is_in(end.dictionary, numbers)))
            if len(others):
                raise Undecided(
                    f"{part.rows.path}: it numbers nodes from 1, but the links name {listing(others.to_pylist())}.",
                    Reading("its rows are in the order of the network's nodes", {"by_position": True}),
                )
