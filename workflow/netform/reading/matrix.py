"""Adjacency matrices, with or without labels."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa

from netform.base.errors import NetformError, listing
from netform.reading.cells import values
from netform.reading.cells.headers import known_ends
from netform.reading.cells.table import Table
from netform.reading.settings import Edges

_PLAIN_CELLS = {"0", "1", "0.0", "1.0", "true", "false"} | values.NUMERIC_BLANKS


def looks_like_matrix(table: Table) -> bool:
    """About as many rows as columns, and numbers in the cells. A tiny edge list can be square too."""
    width = len(table.names)
    if width < 3 or known_ends(table.names) or (width < 12 and abs(len(table) - width) > 3):
        return False
    cells = Counter(cell.lower() for column in table.columns[1:40] for cell in values.texts(column[:40]).to_pylist())
    plain = sum(count for cell, count in cells.items() if cell in _PLAIN_CELLS)
    # A matrix that is damaged must not pass for a list, so mostly zeros and ones is enough.
    if width > 4 and plain > 0.75 * cells.total() and cells["0"] > cells.total() / 4:
        return True
    numeric = all(cell in _PLAIN_CELLS or values.is_number(cell) for cell in cells)
    valued = width > 4 and numeric and cells["0"] >= min(len(table), 39)
    return len(table) in (width - 2, width - 1, width) and (plain == cells.total() or valued)


def read_matrix(table: Table, file: Edges) -> tuple[list[str], Table]:
    """The nodes, and a table of the cells row by row, with the columns in the rows' order."""
    width, height = len(table.names), len(table)
    first = values.texts(table.columns[0]).to_pylist() if width else []
    corner = table.names[0] if width else ""
    header = file.header
    if table.first_line is None:
        header = True
    elif header is None:
        # One row fewer than columns: labels on both sides, or on neither.
        labels_below = len(set(first)) == height and (height > 2 or not set(first) <= _PLAIN_CELLS)
        coded = set(table.names[1:]) != set(first) and all(map(values.is_number, [corner, *first]))
        header = height == width or (height == width - 1 and (not corner or (labels_below and not coded)))
    table = table.with_header(header)
    size = len(table)
    if width - size not in (0, 1):
        raise NetformError(
            f"{table.path}: {size} rows and {width} columns, so not a square matrix. "
            "Complete it, or name `source` and `target` if it is a list."
        )
    if header and width == size and not corner:
        raise NetformError(
            f"{table.path}: {size} rows and {size - 1} columns below the labels, so not a square matrix."
        )
    rows = values.ids(table, 0).to_pylist() if width > size else None
    nodes, order = _nodes(table.path, rows, table.names[width - size :] if header else None, size, file)
    columns = [table.codes.get(index, table.columns[index]) for index in order + width - size]
    if len({column.type for column in columns}) > 1:
        columns = [pa.chunked_array([values.texts(column).dictionary_decode()]) for column in columns]
    by_column = pa.concat_arrays([chunk for column in columns for chunk in column.chunks])
    cells = pa.chunked_array([by_column.take(np.arange(size * size).reshape(size, size).T.ravel())])
    return nodes, replace(table, names=["cells"], columns=[cells], lines=np.repeat(table.lines, size), codes={})


def _as_r_names(labels: list[str]) -> list[str]:
    return [re.sub(r"^X(?=\d)", "", re.sub(r"\W", ".", label)).lower() for label in labels]


def _nodes(
    path: str, rows: list[str] | None, columns: list[str] | None, size: int, file: Edges
) -> tuple[list[str], np.ndarray]:
    order = np.arange(size)
    nodes = rows or columns
    if nodes is None or file.matrix_ids == "position":
        return [str(number + 1) for number in order], order
    if rows and columns:
        row_keys, column_keys = (rows, columns) if set(rows) == set(columns) else map(_as_r_names, (rows, columns))
        if len(set(row_keys)) == size and set(row_keys) == set(column_keys):
            position = {key: index for index, key in enumerate(column_keys)}
            order = np.array([position[key] for key in row_keys])
        elif file.matrix_ids == "columns":
            nodes = [re.sub(r"^X(?=\d)", "", label) for label in columns]
        elif file.matrix_ids is None and len(set(rows)) == size:
            lone = [label for label, key in zip(rows, row_keys, strict=True) if key not in column_keys]
            raise NetformError(
                f"{path}: the rows {listing(lone)} have no column of that name. If rows and columns are in the same "
                "order, say which labels are right with `matrix_ids: rows`, `columns` or `position`."
            )
    if repeated := [label for label, count in Counter(nodes).items() if count > 1 or not label]:
        raise NetformError(f"{path}: the labels {listing(repeated)} are blank or repeated. Give each node its own.")
    return nodes, order
