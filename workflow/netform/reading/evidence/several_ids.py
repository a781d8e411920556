"""Cells that hold several ids, as a survey's multiple-choice answers do."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.evidence.undecided import Reading, Undecided
from netform.reading.intake import Tally

_MARKS = (";", "|", ",", "\n", "/", " ")  # a space comes last, since it also follows the others
_MARKS_IN_NO_NAME = (";", "|", "\n")
_LIST_SYNTAX = r"^(\[|c\(|\(|\{)|(\]|\)|\})$"  # around a list as Python, R or JSON prints it
_IS_LIST = r"^(\[.*\]|c\(.*\)|\(.*\)|\{.*\})$"
_THOUSANDS = r"^[1-9]\d?\d?([, ]\d{3})+$"
# Rules of thumb.
_OWN_SPELLING = 0.25  # if a mark is this common among the sources, relative to the targets, then ids are spelt with it
_FAR_BEYOND = 10  # times the largest id


def split_cells(table: Table, mark: str) -> tuple[Table, Array]:
    """A table of one column, with a row for each id in that of `table`; and the row from which each comes."""
    coded = values.coded_column(table, 0)
    lists = _parts(coded.dictionary, mark).take(coded.indices)
    rows = pc.list_parent_indices(lists).to_numpy()
    return Table(table.path, table.names, [pa.chunked_array([lists.flatten()])], table.lines[rows], table.unit), rows


def _parts(cells: pa.Array, mark: str) -> pa.ListArray:
    is_list = pc.match_substring_regex(cells, _IS_LIST)
    if pc.any(is_list).as_py():
        bare = pc.replace_substring_regex(pc.replace_substring_regex(cells, _LIST_SYNTAX, ""), "['\"]", "")
        cells = pc.if_else(is_list, bare, cells)
    lists = pc.utf8_split_whitespace(cells) if mark == " " else pc.split_pattern(cells, mark)
    return pa.ListArray.from_arrays(lists.offsets, pc.utf8_trim_whitespace(lists.values))


def check_for_several_ids(table: Table, source: int, target: int, tally: Tally, *, two_mode: bool) -> None:
    """Stop at a cell of the target column that falls apart into ids. A lone 'Mary Ann' draws only a warning."""
    coded = values.coded_column(table, target)
    cells = coded.dictionary
    is_single = np.asarray(pc.utf8_is_alnum(cells))
    if is_single.all():
        return
    sources = values.coded_column(table, source).dictionary
    if two_mode:  # the sources are of another kind, and say nothing of how the targets are spelt
        sources = sources[:0]
    for mark in _MARKS:
        has_mark = np.asarray(pc.match_substring(cells, mark))
        share_of_sources = pc.mean(pc.match_substring(sources, mark), min_count=0).as_py() or 0
        if not has_mark.any() or share_of_sources >= _OWN_SPELLING * has_mark.mean():
            continue
        if two_mode and mark == " ":  # a title or a firm's name is often made of words that are ids too
            has_mark = has_mark & np.asarray(pc.match_substring_regex(cells, r"^[\d ]+$"))
        known = pa.concat_arrays([sources, cells.filter(~has_mark)])
        if two_mode and mark in _MARKS_IN_NO_NAME:
            known = _parts(cells, mark).flatten()
        is_several = np.zeros(len(cells), bool)
        is_several[has_mark] = _fall_apart(cells.filter(has_mark), mark, known)
        if is_several.any():
            row = int(values.spread(coded, is_several).argmax())
            doubt = f"{coded[row].as_py()!r} in column {table.names[target]!r} looks like several ids."
            readings = (Reading("it is", {"split": mark}), Reading("it is one id", {"split": ""}))
            undecided = Undecided(str(table.error(row, doubt)), *readings)
            may_be_a_name = mark == " " and not any(letter.isdecimal() for letter in coded[row].as_py())
            if is_several.sum() > 1 or not may_be_a_name:
                raise undecided
            tally.warn_once("split", str(undecided))


def _fall_apart(cells: pa.Array, mark: str, known: pa.Array) -> Array:
    """For each cell that has the mark."""
    lists = _parts(cells, mark)
    parts = lists.flatten()
    cell_of_part = pc.list_parent_indices(lists).to_numpy()

    def count(is_counted: pa.Array) -> Array:
        return np.bincount(cell_of_part[np.asarray(is_counted)], minlength=len(cells))

    filled = count(pc.not_equal(parts, ""))
    known_parts = count(pc.and_(pc.is_in(parts, known), pc.not_equal(parts, "")))
    are_numbers = count(pc.ascii_is_decimal(parts)) == filled
    are_all_known = known_parts == filled
    if mark in _MARKS_IN_NO_NAME:
        is_several = (known_parts > 0) | are_numbers
    else:
        is_several = are_all_known | (known_parts > 1) | (are_numbers & _may_be_lists(cells, known, known_parts))
    return is_several & (filled > 1) & ~np.asarray(pc.is_in(cells, known))


def _may_be_lists(cells: pa.Array, known: pa.Array, known_parts: Array) -> Array:
    """For cells of numbers. '102 103' is one number, with a thousands mark, only if other ids are about as large."""
    whole_ids = known.filter(pc.ascii_is_decimal(known))
    largest = pc.max(whole_ids.cast(pa.float64())).as_py() or 0
    has_thousands = pc.match_substring_regex(cells, _THOUSANDS)
    as_one = pc.replace_substring_regex(pc.if_else(has_thousands, cells, "0"), "[, ]", "").cast(pa.float64())
    is_far_beyond = as_one.to_numpy() > _FAR_BEYOND * largest
    is_whole_with_decimals = np.asarray(pc.match_substring_regex(cells, r"^\d+,0+$"))
    return np.where(np.asarray(has_thousands), is_far_beyond & (known_parts > 0), ~is_whole_with_decimals)
