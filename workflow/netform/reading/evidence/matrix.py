"""A table that is a matrix: where its labels are, and which column goes with which row."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from netform.base.errors import NetformError, listing
from netform.reading.cells import values
from netform.reading.cells.ids import read_ids
from netform.reading.cells.table import MATRIX_CELLS, Table, numbers_from_one, text_column
from netform.reading.evidence.undecided import Reading, Undecided
from netform.reading.intake import Tally
from netform.reading.settings import Dyads, Edges, MatrixIds

PLAIN_CELLS = {"0", "1", "true", "false"} | values.NUMERIC_BLANKS  # as `values.plainly` spells them
_FEW_NODES = 3
_R_PREFIX = re.compile(r"^X(?=\d)")  # R puts an X before a column's name that starts with a digit


@dataclass(frozen=True)
class Matrix:
    nodes: list[str]
    cells: Table  # of one column: row by row, with the matrix's columns in the order of its rows

    @property
    def is_numbered(self) -> bool:
        """Its nodes have no names but their positions."""
        return self.nodes == numbers_from_one(len(self.nodes))


def read_matrix(table: Table, file: Edges | Dyads, tally: Tally) -> Matrix:
    is_text = table.first_line is not None
    has_header = _has_header(table, file)
    table = table.first_row_as_header() if has_header else table.first_row_as_data()
    _require_square(table, has_header=has_header)

    size = len(table)
    first_of_cells = len(table.names) - size  # 1 if the first column holds labels, and otherwise 0
    row_labels = read_ids(table, 0).to_pylist() if first_of_cells > 0 else []
    column_labels = as_ids(table, table.names[first_of_cells:]) if has_header else []
    by_position = isinstance(file, Dyads) and file.by_position
    ids_from = "position" if by_position else file.matrix_ids
    nodes, order = _match_labels(table.path, row_labels, column_labels, size, ids_from)
    require_distinct(table.path, nodes)

    matrix = Matrix(nodes, cells_of(table, [first_of_cells + position for position in order]))

    naming = "with nodes numbered from 1" if matrix.is_numbered else "with labels"
    tally.note(table.path, f"a {size:,} by {size:,} matrix {naming}", layout="matrix")
    if is_text:
        tally.account(table.path).keys["header"] = has_header
    return matrix


def cells_of(table: Table, columns: list[int]) -> Table:
    """These columns as one, row by row."""
    first = min(columns)
    return Table(
        table.path,
        [MATRIX_CELLS],
        [_row_by_row([table.unlabelled(index) for index in columns])],
        np.repeat(table.lines, len(columns)),
        table.unit,
        separator=table.separator,
        decimal=table.decimal,
        labels={0: table.labels[first]} if first in table.labels else {},
    )


def as_ids(table: Table, labels: list[str]) -> list[str]:
    """Spelt as they would be in a column, so that 1.0 on top is 1 at the side."""
    row = Table(table.path, ["labels"], [text_column(labels)], np.ones(len(labels), int), table.unit)
    return read_ids(row, 0, blank_ok=True).to_pylist()


def _has_header(table: Table, file: Edges | Dyads) -> bool:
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
    if height == 1 or len(set(down_side)) < height:  # one node makes no network, and labels do not repeat
        return False
    if (
        height <= 2 and set(map(values.plainly, down_side)) <= PLAIN_CELLS
    ):  # so few zeros and ones need not repeat either
        return False
    if not all(map(_could_be_cell, [corner, *down_side])):
        return True
    down_side = [values.plainly(cell) for cell in down_side]
    if set(map(values.plainly, along_top)) != set(down_side) or not all(map(str.isdecimal, down_side)):
        return False

    # The same whole numbers run along the top and down the side, as they also do in any symmetric matrix.
    inner = {
        values.plainly(cell) for column in table.columns[1:] for cell in values.texts(column).dictionary.to_pylist()
    }
    is_valued = isinstance(file, Dyads) or file.link.is_explicit
    are_like_labels = down_side == numbers_from_one(height) or height > _FEW_NODES
    if inner <= PLAIN_CELLS and are_like_labels and not is_valued:
        return True
    raise Undecided(
        f"{table.path}: the matrix's first row and column could be labels or cells.",
        Reading("they are labels", {"header": True}),
        Reading("they are cells", {"header": False}),
    )


def _could_be_cell(text: str) -> bool:
    return values.is_number(text) or text.lower() in values.NUMERIC_BLANKS


def _require_square(table: Table, *, has_header: bool) -> None:
    width = len(table.names)
    height = len(table)
    if height == 0 or width not in (height, height + 1):
        raise NetformError(
            f"{table.path}: {height} rows and {width} columns, so not a square matrix. "
            "Complete it, or set the dataset's `two_mode`, or name `source` and `target` if it is a list."
        )
    has_blank_corner = has_header and table.names[0] == ""  # so the first column holds labels
    if has_blank_corner and width == height:
        raise NetformError(
            f"{table.path}: {height} rows and {height - 1} columns below the labels, so not a square matrix. "
            "Complete it, or set the dataset's `two_mode`."
        )


def _match_labels(
    path: str, rows: list[str], columns: list[str], size: int, ids_from: MatrixIds | None
) -> tuple[list[str], list[int]]:
    """The nodes' ids, and the position of each one's column. Either list of labels may be empty."""
    as_they_stand = list(range(size))
    if ids_from == "position" or (not rows and not columns):
        return numbers_from_one(size), as_they_stand
    if not rows:
        return columns, as_they_stand
    if not columns:
        return rows, as_they_stand

    row_keys = rows
    column_keys = columns
    if set(rows) != set(columns):
        row_keys = [without_r_renaming(label) for label in rows]
        column_keys = [without_r_renaming(label) for label in columns]
    if len(set(row_keys)) == size and set(row_keys) == set(column_keys):
        position_of_key = {key: position for position, key in enumerate(column_keys)}
        return rows, [position_of_key[key] for key in row_keys]

    endings = name_endings(columns, rows)
    if ids_from == "endings" and endings is None:
        raise NetformError(
            f"{path}: the columns' names do not end in the rows' ids, one for each. Change `matrix_ids`."
        )
    if ids_from == "endings" and endings is not None:
        position_of_id = {node: position for position, node in enumerate(endings)}
        return rows, [position_of_id[node] for node in rows]
    if ids_from is None and endings is not None and endings != rows:
        raise Undecided(
            f"{path}: the columns' names end in the rows' ids, but in another order.",
            Reading("each column is for the id in its name", {"matrix_ids": "endings"}),
            Reading("they only count the rows", {"matrix_ids": "rows"}),
        )
    if ids_from == "columns":
        return [_R_PREFIX.sub("", label) for label in columns], as_they_stand
    if ids_from is None and endings is None and len(set(rows)) == size:
        lone = [label for label, key in zip(rows, row_keys, strict=True) if key not in column_keys]
        raise NetformError(
            f"{path}: the rows {listing(lone)} have no column of that name. If rows and columns are in the same "
            "order, say which labels are right with `matrix_ids: rows`, `columns` or `position`."
        )
    return rows, as_they_stand


def name_endings(column_names: list[str], ids: list[str]) -> list[str] | None:
    """The id with which each name ends, as friends/3 does with 3. None unless there is just one name for each id."""
    for length in range(1, min(map(len, column_names))):
        if len({name[:length] for name in column_names}) > 1:  # the names no longer start alike
            break
        endings = [name[length:] for name in column_names]
        if sorted(endings) == sorted(ids):
            return endings
    return None


def without_r_renaming(label: str) -> str:
    """The same for a label and for R's renaming of it, which has dots for punctuation and may have a prefix."""
    dotted = re.sub(r"\W", ".", label)
    return _R_PREFIX.sub("", dotted).lower()


def require_distinct(path: str, nodes: list[str]) -> None:
    faulty = [label for label, count in Counter(nodes).items() if count > 1 or label == ""]
    if faulty:
        raise NetformError(f"{path}: the labels {listing(faulty)} are blank or repeated. Give each node its own.")


def _row_by_row(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    if len({column.type for column in columns}) > 1:
        columns = [pa.chunked_array([values.texts(column).dictionary_decode()]) for column in columns]
    chunks = []
    for column in columns:
        chunks += column.chunks
    column_by_column = pa.concat_arrays(chunks)
    transposed = np.arange(len(column_by_column)).reshape(len(columns), -1).T.ravel()
    return pa.chunked_array([column_by_column.take(transposed)])
