"""Adjacency matrices: what each cell says of its pair. All the two-dimensional arrays here are [source, target]."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from netform.base.arrays import Array
from netform.base.errors import listing
from netform.reading.cells import meanings, values
from netform.reading.cells.answers import among, listed_cells
from netform.reading.cells.table import MATRIX_CELLS, Table
from netform.reading.edges.reports import LINK, MISSING, NO_LINK, STRUCTURAL, Reports, read_states, rule_in_words
from netform.reading.evidence.matrix import Matrix
from netform.reading.intake import Tally
from netform.reading.paths import Match
from netform.reading.rows import Rows, locate_by_path
from netform.reading.settings import Edges

_BINARY_CELLS = ["0", "1", "true", "false"]
_SIENA_CODES = ("9", "10")
_FEW_NODES = 3  # among whom one may well give all the same value


def reports_from_matrix(matrix: Matrix, match: Match, file: Edges, tally: Tally) -> Reports:
    cells = matrix.cells
    size = len(matrix.nodes)
    cells = replace(cells, columns=[pa.chunked_array([values.texts(cells.columns[0])])])
    is_pair = ~np.eye(size, dtype=bool)
    states = np.full((size, size), NO_LINK, np.int8)
    states[is_pair] = read_cells(cells.select(is_pair.ravel()), file, tally)

    # Blanks are missing reports, unless they fill the unused half of the matrix or stand for its zeros.
    is_blank = listed_cells(cells, 0, [""]).reshape(size, size)
    blank_half = _blank_half(is_blank)
    has_blanks_for_zeros = (is_blank & is_pair).any() and not (states[is_pair] == NO_LINK).any()
    if blank_half is None and has_blanks_for_zeros and "" not in file.missing:
        states[is_blank] = NO_LINK
        warn_of_blanks_for_zeros(cells.path, tally)

    _warn_of_coded_rows(cells, states, is_pair, tally)
    is_present = _is_present(states, is_pair)
    is_kept = _cells_to_keep(states, is_pair, is_present, blank_half, tally)
    sources, targets = np.nonzero(is_kept)
    ids = pa.array(matrix.nodes, pa.string())
    return Reports(
        pairs=rows_at(match, ids, [sources, targets]),
        states=states[is_kept],
        two_way=blank_half is not None,
        members=rows_at(match, ids, [np.flatnonzero(is_present)]),
        others_are_absent=True,
        declared=rows_at(match, ids, [np.arange(size)]),
    )


def warn_of_blanks_for_zeros(path: str, tally: Tally) -> None:
    tally.warn(
        f"{path}: the matrix has blanks and no zeros, so blanks are read as no link. "
        'If they are unobserved, set `missing: ""`.'
    )


def read_cells(cells: Table, file: Edges, tally: Tally) -> Array:
    """The states in a table of one column. Without a rule, a cell that is not 0 or 1 must be a listed code."""
    if not file.link.is_explicit:
        coded = values.coded_column(cells, 0)
        expected = [*_BINARY_CELLS, *values.NUMERIC_BLANKS, *file.missing, *file.structural]
        if 0 in cells.labels:
            expected += cells.labels[0].missing
        is_expected = among(coded.dictionary, values.numbers(cells, coded.dictionary).values, expected)
        problem = (
            "is neither 0 nor 1. Set a `link` threshold or values, or list it as `missing` or `structural`. "
            "If the file is not a matrix, set `source` and `target`."
        )
        values.refuse(cells, 0, coded, ~is_expected, problem)
    states = read_states(cells, 0, file, tally)
    tally.note(cells.path, rule_in_words("a cell", file))
    return states


def _warn_of_coded_rows(cells: Table, states: Array, is_pair: Array, tally: Tally) -> None:
    """Under a threshold, a non-respondent's row of 9s would be a link to everyone."""
    size = len(states)
    if size <= _FEW_NODES:
        return
    names_everyone = np.flatnonzero(((states == LINK) | ~is_pair).all(axis=1))
    for row in names_everyone.tolist():
        in_row = values.texts(cells.columns[0][row * size : (row + 1) * size].filter(is_pair[row]))
        found = {values.plainly(cell) for cell in in_row.dictionary.to_pylist()}
        if all(cell in _SIENA_CODES or meanings.is_usual_code(cell) for cell in found):
            doubt = f"this row is all {listing(sorted(found))}, and counts as a link to everyone."
            remedy = "List codes under `missing` or `structural`."
            tally.doubt("odd_values", MATRIX_CELLS, str(cells.error(row * size, f"{doubt} {remedy}")))
            return


def _blank_half(is_blank: Array) -> Array | None:
    """The triangle that is all blank while the other has no blank, if there is one."""
    lower = np.tri(len(is_blank), k=-1, dtype=bool)
    upper = lower.T
    for half, other_half in ((lower, upper), (upper, lower)):
        if is_blank[half].all() and not is_blank[other_half].any():
            return half
    return None


def _is_present(states: Array, is_pair: Array) -> Array:
    """RSiena marks a node that was not in the network with structural codes in all of its row and column."""
    is_possible = is_pair & (states != STRUCTURAL)
    return is_possible.any(axis=0) | is_possible.any(axis=1)


def _cells_to_keep(states: Array, is_pair: Array, is_present: Array, blank_half: Array | None, tally: Tally) -> Array:
    """With an account of all the others."""
    tally.read += states.size
    tally.drop("diagonal", len(states))

    is_wanted = is_pair & np.outer(is_present, is_present)
    tally.drop("absent_node", (is_pair & ~is_wanted).sum())
    if blank_half is not None:
        tally.drop("blank_half", (is_wanted & blank_half).sum())
        is_wanted &= ~blank_half

    # A zero matters later only as the other end's answer to a missing report.
    matters = (states != NO_LINK) | (states.T == MISSING)
    tally.drop("no_link", (is_wanted & ~matters).sum())
    return is_wanted & matters


def rows_at(match: Match, ids: pa.Array, ends: list[Array]) -> Rows:
    """`ends` holds positions in `ids`."""
    coded_ends = [pa.DictionaryArray.from_arrays(end.astype(np.int32), ids) for end in ends]
    return locate_by_path(match, len(ends[0])).with_ends(*coded_ends)
