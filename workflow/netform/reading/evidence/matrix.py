"""Adjacency matrices: whether a table is one, where its labels are, and which column goes with which row."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa

from netform.base.errors import NetformError, listing
from netform.reading.cells import values
from netform.reading.cells.ids import read_ids
from netform.reading.cells.table import Table
from netform.reading.evidence.header import known_ends
from netform.reading.settings import Edges

_PLAIN_CELLS = {"0", "1", "0.0", "1.0", "true", "false"} | values.NUMERIC_BLANKS
_R_PREFIX = re.compile(r"^X(?=\d)")  # R puts an X before a column's name that starts with a digit

# Rules of thumb for telling a matrix from an edge list.
_FEWEST_COLUMNS = 3
_TINY = 4  # columns, up to which only zeros and ones pass for a matrix
_WIDE = 12  # columns, from which a table may be a matrix however many rows it has
_NEARLY_SQUARE = 3  # the difference between rows and columns, in a narrower table
_SAMPLED = 40  # rows and columns
_PLAIN_SHARE = 0.75  # of the cells
_ZERO_SHARE = 0.25


def read_matrix(table: Table, file: Edges) -> tuple[list[str], Table]:
    """The nodes, and a table of one column: the cells row by row, with the columns in the rows' order."""
    has_header = _has_header(table, file)
    table = table.first_row_as_header() if has_header else table.first_row_as_data()
    _require_square(table, has_header=has_header)

    size = len(table)
    first_of_cells = len(table.names) - size  # 1 if the first column holds labels, and otherwise 0
    row_labels = read_ids(table, 0).to_pylist() if first_of_cells > 0 else []
    column_labels = table.names[first_of_cells:] if has_header else []
    nodes, order = _match_labels(table.path, row_labels, column_labels, size, file)
    _require_distinct(table.path, nodes)

    cells = _row_by_row([table.unlabelled(first_of_cells + position) for position in order])
    return nodes, replace(table, names=["cells"], columns=[cells], lines=np.repeat(table.lines, size), codes={})


def looks_like_matrix(table: Table) -> bool:
    """About as many rows as columns, and numbers in the cells. A tiny edge list can be square too."""
    width = len(table.names)
    height = len(table)
    if width < _FEWEST_COLUMNS or known_ends(table.names):
        return False
    if width < _WIDE and abs(height - width) > _NEARLY_SQUARE:
        return False

    cells: Counter[str] = Counter()
    for column in table.columns[1:_SAMPLED]:  # the first may hold labels
        cells.update(cell.lower() for cell in values.texts(column[:_SAMPLED]).to_pylist())
    plain = sum(count for cell, count in cells.items() if cell in _PLAIN_CELLS)
    zeros = cells["0"]

    # A matrix that is damaged must not pass for a list, so mostly zeros and ones is enough.
    if width > _TINY and plain > _PLAIN_SHARE * cells.total() and zeros > _ZERO_SHARE * cells.total():
        return True
    is_square = width - 2 <= height <= width  # the first row is not yet counted, and a column may hold labels
    is_binary = plain == cells.total()
    is_numeric = all(cell in _PLAIN_CELLS or values.is_number(cell) for cell in cells)
    could_have_zero_diagonal = zeros >= min(height, _SAMPLED - 1)
    is_valued = width > _TINY and is_numeric and could_have_zero_diagonal
    return is_square and (is_binary or is_valued)


def _has_header(table: Table, file: Edges) -> bool:
    if table.first_line is None:  # the format itself names the columns
        return True
    if file.header is not None:
        return file.header
    width = len(table.names)
    height = len(table)  # below the first row
    if height != width - 1:
        return height == width

    # One row fewer than columns: labels on both sides, or on neither.
    corner, *along_top = table.names
    down_side = values.texts(table.columns[0]).to_pylist()
    if corner == "":
        return True
    if len(set(down_side)) < height:  # labels do not repeat
        return False
    if height <= 2 and set(down_side) <= _PLAIN_CELLS:  # so few zeros and ones need not repeat either
        return False
    is_all_numbers = all(map(values.is_number, [corner, *down_side]))
    return set(along_top) == set(down_side) or not is_all_numbers


def _require_square(table: Table, *, has_header: bool) -> None:
    width = len(table.names)
    height = len(table)
    if width not in (height, height + 1):
        raise NetformError(
            f"{table.path}: {height} rows and {width} columns, so not a square matrix. "
            "Complete it, or name `source` and `target` if it is a list."
        )
    has_blank_corner = has_header and table.names[0] == ""  # so the first column holds labels
    if has_blank_corner and width == height:
        raise NetformError(
            f"{table.path}: {height} rows and {height - 1} columns below the labels, so not a square matrix."
        )


def _match_labels(
    path: str, rows: list[str], columns: list[str], size: int, file: Edges
) -> tuple[list[str], list[int]]:
    """The nodes' ids, and the position of each one's column. Either list of labels may be empty."""
    as_they_stand = list(range(size))
    if file.matrix_ids == "position" or (not rows and not columns):
        return [str(position + 1) for position in range(size)], as_they_stand
    if not rows:
        return columns, as_they_stand
    if not columns:
        return rows, as_they_stand

    row_keys = rows
    column_keys = columns
    if set(rows) != set(columns):
        row_keys = [_despite_r(label) for label in rows]
        column_keys = [_despite_r(label) for label in columns]
    if len(set(row_keys)) == size and set(row_keys) == set(column_keys):
        position_of_key = {key: position for position, key in enumerate(column_keys)}
        return rows, [position_of_key[key] for key in row_keys]

    if file.matrix_ids == "columns":
        return [_R_PREFIX.sub("", label) for label in columns], as_they_stand
    if file.matrix_ids is None and len(set(rows)) == size:
        lone = [label for label, key in zip(rows, row_keys, strict=True) if key not in column_keys]
        raise NetformError(
            f"{path}: the rows {listing(lone)} have no column of that name. If rows and columns are in the same "
            "order, say which labels are right with `matrix_ids: rows`, `columns` or `position`."
        )
    return rows, as_they_stand


def _despite_r(label: str) -> str:
    """The same for a label and for R's renaming of it, which has dots for punctuation and may have a prefix."""
    dotted = re.sub(r"\W", ".", label)
    return _R_PREFIX.sub("", dotted).lower()


def _require_distinct(path: str, nodes: list[str]) -> None:
    faulty = [label for label, count in Counter(nodes).items() if count > 1 or label == ""]
    if faulty:
        raise NetformError(f"{path}: the labels {listing(faulty)} are blank or repeated. Give each node its own.")


def _row_by_row(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    """The cells of a square table."""
    if len({column.type for column in columns}) > 1:
        columns = [pa.chunked_array([values.texts(column).dictionary_decode()]) for column in columns]
    chunks = []
    for column in columns:
        chunks += column.chunks
    column_by_column = pa.concat_arrays(chunks)
    size = len(columns)
    transposed = np.arange(size * size).reshape(size, size).T.ravel()
    return pa.chunked_array([column_by_column.take(transposed)])
