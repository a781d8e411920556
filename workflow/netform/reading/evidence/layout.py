"""Whether a table is an adjacency matrix. Only its shape and first cells are looked at; reading it checks the rest."""

from collections import Counter
from typing import Literal

import numpy as np

from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.evidence import names
from netform.reading.evidence.ends import are_numbered_nominations, config_columns
from netform.reading.evidence.matrix import PLAIN_CELLS, name_endings, without_r_renaming
from netform.reading.evidence.undecided import Reading, Undecided
from netform.reading.settings import Dyads, Edges

Verdict = Literal["yes", "perhaps", "no"]
_ZEROS = {"0", "false"}
_Grid = list[list[str]]  # the first rows and columns, each cell spelt plainly

# Rules of thumb.
_TINY = 4  # columns, up to which a list is often square
_WIDE = 12  # columns, from which a table may be a matrix however many rows it has
_NEARLY_SQUARE = 3  # the difference between rows and columns, in a narrower table
_SAMPLED = 40  # rows and columns
_PLAIN_SHARE = 0.75  # of the cells
_ZERO_SHARE = 0.25
_FEWEST_BESIDE_TRAITS = 3  # nodes


def is_matrix(table: Table, file: Edges | Dyads) -> Verdict:
    """Its first row may still be a header or data."""
    width = len(table.names)
    height = len(table)  # below the first row
    could_be_a_matrix = width >= _WIDE or abs(height - width) <= _NEARLY_SQUARE
    if width < 2 or names.usual_ends(table.names) or not could_be_a_matrix:
        return "no"

    grid = _first_cells(table)
    codes = {values.plainly(code) for code in file.missing + file.structural} if isinstance(file, Edges) else set()
    inner = Counter(cell for row in grid[1:] for cell in row[1:])  # the first row and column may hold labels
    plain = sum(count for cell, count in inner.items() if cell in PLAIN_CELLS or cell in codes)
    # A matrix that is damaged must not pass for a list, so mostly zeros and ones is enough.
    if (
        width > _TINY
        and plain > _PLAIN_SHARE * inner.total()
        and inner["0"] + inner["false"] > _ZERO_SHARE * inner.total()
    ):
        return "yes"
    if _header_is_in_a_column(grid):
        return "yes"
    if not width - 2 <= height <= width:
        return "no"
    has_numbers = plain > 0 or any(map(values.is_number, inner))
    if _config_implies_matrix(file) or ((has_numbers or width > _TINY) and _labels_match(table)):
        return "yes"
    if width <= _TINY and (table.is_ragged or _is_header_of_list(table.names)):
        return "no"
    if not all(cell in PLAIN_CELLS or cell in codes or values.is_number(cell) for cell in inner):
        return "no"
    return _by_numbers(table, grid, is_binary=plain == inner.total())


def _first_cells(table: Table) -> _Grid:
    columns = []
    for index, name in enumerate(table.names[:_SAMPLED]):
        columns.append([values.plainly(cell) for cell in [name, *values.first_cells(table, index, _SAMPLED)]])
    return [list(row) for row in zip(*columns, strict=True)]


def _config_implies_matrix(file: Edges | Dyads) -> bool:
    """These keys mean nothing for a list."""
    if file.matrix_ids is not None:
        return True
    return isinstance(file, Edges) and file.link.column is None and (file.link.is_explicit or bool(file.structural))


def _header_is_in_a_column(grid: _Grid) -> bool:
    """Most of its words are, as in a labelled matrix that has gained a row of totals or lost a column."""
    header, *rows = grid
    labels = {name for name in header if name and not values.is_number(name)}
    has_numbers = all(any(map(values.is_number, row)) for row in rows)
    if len(labels) < _TINY or not has_numbers:
        return False
    return any(len(labels.intersection(column)) >= _PLAIN_SHARE * len(labels) for column in zip(*rows, strict=True))


def _is_header_of_list(header: list[str]) -> bool:
    """As id, friend1, friend2 is, or lender, borrower, amount."""
    header = [name for name in header if name]
    if len(header) < 2:
        return False
    first, second, *others = header
    are_all_numbered = len({names.stem(name) for name in header}) == 1 and names.stem(first) is not None
    has_further_role = any(names.role_of(name) for name in others)
    is_pair = names.are_sides(first, second) or (names.are_twins(first, second) and has_further_role)
    return are_numbered_nominations(header) or (is_pair and not are_all_numbered)


def _labels_match(table: Table) -> bool:
    """The first row and the first column name the same nodes."""
    along_top = table.names[1:]
    down_side = values.first_cells(table, 0, len(table))
    if len(along_top) < 2 or len(down_side) != len(along_top) or len(set(along_top)) < len(along_top):
        return False
    is_small_and_all_numbers = len(table.names) <= _TINY and values.is_number(table.names[0])
    return (
        set(map(without_r_renaming, along_top)) == set(map(without_r_renaming, down_side))
        and not is_small_and_all_numbers
    )


def _by_numbers(table: Table, grid: _Grid, *, is_binary: bool) -> Verdict:
    """For a table of numbers that is square, if its first row or column is taken for labels or not."""
    width = len(table.names)
    height = len(table)
    if width == 2:
        is_whole = height == 2 or (height == 1 and table.first_line is not None)
        return "perhaps" if is_whole and {grid[-2][0], grid[-1][1]} <= _ZEROS else "no"
    if is_binary and height > 1:
        return "yes"
    if is_binary:  # two rows, each after a label
        return "perhaps" if {grid[0][1], grid[1][2]} <= _ZEROS else "no"

    if height == width:
        squares = [grid[1:]]
    elif height == width - 2:
        squares = [[row[1:] for row in grid]]
    else:
        squares = [grid, [row[1:] for row in grid[1:]]]
    if any(_has_empty_diagonal(square) or _is_symmetric(square) for square in squares):
        return "yes" if width > _TINY else "perhaps"
    has_words = not all(map(values.is_number, table.names))
    return "perhaps" if width > _TINY and not has_words else "no"


def _has_empty_diagonal(square: _Grid) -> bool:
    size = min(len(square), len(square[0]))
    return size > 2 and all(square[i][i] == "0" or square[i][i] in values.NUMERIC_BLANKS for i in range(size))


def _is_symmetric(square: _Grid) -> bool:
    size = min(len(square), len(square[0]))
    return size > 2 and all(square[i][j] == square[j][i] for i in range(size) for j in range(i))


def refuse_matrix_beside_traits(table: Table) -> None:
    """Stop if as many adjacent columns as there are rows hold only 0 and 1, among others. The header is settled."""
    size = len(table)
    width = len(table.names)
    if not _FEWEST_BESIDE_TRAITS <= size < width:
        return
    is_binary = np.zeros(width, bool)
    for index in range(width):
        cells = {values.plainly(cell) for cell in values.coded_column(table, index).dictionary.to_pylist()}
        is_binary[index] = cells <= PLAIN_CELLS
    runs = [
        list(range(start, start + size)) for start in range(width - size + 1) if is_binary[start : start + size].all()
    ]
    with_empty_diagonal = [run for run in runs if _diagonal(table, run) <= _ZEROS | values.NUMERIC_BLANKS]
    if not with_empty_diagonal:
        return
    run = with_empty_diagonal[0]
    is_after_labels_alone = run == list(range(1, width))
    all_are_alike = is_binary[1:].all() and len({names.stem(name) for name in table.names[1:]}) == 1
    if is_after_labels_alone or all_are_alike:  # then it is a matrix, whole or damaged, with nothing beside it
        return

    first_has_ids = run[0] > 0 and len(values.coded_column(table, 0).dictionary) == size
    first, last = table.names[run[0]], table.names[run[-1]]
    raise Undecided(
        f"{table.path}: the columns {first!r} to {last!r} look like an adjacency matrix, beside other columns.",
        *readings_as_matrix(table, 0 if first_has_ids else None, run),
    )


def readings_as_matrix(table: Table, id_column: int | None, columns: list[int]) -> list[Reading]:
    keys: dict[str, object] = {"layout": "matrix", "target": config_columns(table, columns)}
    if id_column is None:
        return [Reading("they are a matrix", keys | {"matrix_ids": "position"})]
    keys["source"] = config_columns(table, [id_column])
    in_order = Reading("they are a matrix, in the order of the rows", keys | {"matrix_ids": "rows"})
    ids = values.coded_column(table, id_column).to_pylist()
    endings = name_endings([table.names[index] for index in columns], ids)
    if endings is None or endings == ids:
        return [in_order]
    return [Reading("each one's name ends in the id that it is for", keys | {"matrix_ids": "endings"}), in_order]


def _diagonal(table: Table, run: list[int]) -> set[str]:
    return {values.plainly(values.coded_column(table, index)[row].as_py()) for row, index in enumerate(run)}
