"""Rivals: pairs of columns, other than a list's first two, that could be the ends of its links.

    a row for each person    pupil,grade,best_friend    `best_friend` names many of the pupils, and none themselves
    a row for each pair      round,i,j                  `i` and `j` share ids better than `round` and `i` do
    after row numbers        0,5,3 / 1,5,4 / 2,2,3      2 would be linked to itself, and the other columns give no loop
    after a slot number      id,slot,friend             `slot` counts 1, 2, 3 within each `id`

`columns` are the first two that are free, and then all the others that may hold ids. The measures are in id_columns.py.
"""

import itertools

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.reading.cells import values
from netform.reading.evidence import names
from netform.reading.evidence.id_columns import FEW_IDS, HALF, STRAY_ROWS, Candidate

Pair = tuple[Candidate, Candidate]  # a source and a target

# Rules of thumb. The first three are shares of a column's distinct ids.
_KNOWN_NOMINEES = 0.75  # in a column that only its contents mark as nominations
_KNOWN_NEIGHBOURS = 0.3  # where lines of different lengths already suggest an adjacency list
_CLEARLY_MORE = 0.2
_SPREAD = 0.3  # nominations name at least this share of the different people that they could
_MANY_IDS = 20  # from here on, a column of counts seldom matches one of ids by chance
_MOST_SOURCES = 10  # columns that are tried as the respondent's id, in a very wide table
_FEW_SOURCES = 3  # may each name nodes 1 to k by chance


def rival_pairs(columns: list[Candidate], *, is_headerless: bool) -> list[Pair]:
    first, second, *others = columns
    if not others:
        return []
    rivals = after_slot_numbers(first, second, others)

    sources = [column for column in ([first] if is_headerless else columns) if column.is_one_row_each]
    for source in sources[:_MOST_SOURCES]:
        targets = [column for column in columns if _may_nominate(source, column, first, second)]
        known = [first, second] if source is first else [source]
        rivals += [(source, target) for target in targets if _names_others(known, target, is_headerless)]

    neighbours = list(itertools.pairwise(columns[1:]))
    with_first = [(first, other) for other in others]
    rivals += [pair for pair in neighbours + with_first if _does_as_well(pair, first, second)]
    return rivals


def are_named_as_pair(first: Candidate, second: Candidate) -> bool:
    """As lender and borrower are, or hh1 and hh2. R's V1 and V2 say as little as no header does."""
    if first.name.isdecimal() or names.stem(first.name) in ("v#", "x#"):
        return False
    return names.are_sides(first.name, second.name) or names.are_twins(first.name, second.name)


def after_slot_numbers(source: Candidate, target: Candidate, others: list[Candidate]) -> list[Pair]:
    """If the target only numbers each source's rows, as after `reshape long`: the columns that may replace it."""
    are_numbers = target.is_full and source.is_full and values.all_true(pc.ascii_is_decimal(target.ids))
    if not others or not are_numbers or len(source.ids) <= _FEW_SOURCES or len(target.ids) >= len(source.ids):
        return []
    slots = target.ids.cast(pa.float64()).to_numpy()[target.place]
    rows = np.bincount(source.place)
    add_up_as_1_to_k = np.array_equal(np.bincount(source.place, slots), rows * (rows + 1) / 2)
    if not add_up_as_1_to_k or source.repeats(target) > 0:
        return []
    return [(source, other) for other in others if len(other.ids) > len(target.ids)]


def _may_nominate(source: Candidate, column: Candidate, first: Candidate, second: Candidate) -> bool:
    """Going by their names and places alone."""
    is_first_two = source is first and column is second
    if column is source or is_first_two or column.filled == 0 or names.role_of(column.name):
        return False
    stem = names.stem(column.name)
    if stem is not None:
        return stem != names.stem(source.name)
    return column.index > source.index  # a row's own number often comes after the ends


def _names_others(known: list[Candidate], column: Candidate, is_headerless: bool) -> bool:
    """It has many of the `known` ids, and hardly ever one that its own row has already."""
    people = len(known[0].ids)
    if len(column.ids) < _SPREAD * min(column.filled, people):
        return False
    least_share = _KNOWN_NEIGHBOURS if is_headerless and not column.is_full else _KNOWN_NOMINEES
    if column.share_among(*known) < least_share:
        return False
    return all(other.loops(column) <= STRAY_ROWS * len(column.place) for other in known)


def _does_as_well(pair: Pair, first: Candidate, second: Candidate) -> bool:
    """It shares ids as the first two do, or better; and it gives no more loops or repeated pairs."""
    source, target = pair
    if not source.is_full or are_named_as_pair(first, second):
        return False
    only_second_is_a_relative = names.is_a_relative(second.name) and not names.is_a_relative(target.name)
    if only_second_is_a_relative and first.overlap(second) > 0:
        return False
    if not _shares_ids_as_well(pair, first, second) or source.loops(target) > first.loops(second):
        return False
    return source.repeats(target) <= first.repeats(second) + STRAY_ROWS


def _shares_ids_as_well(pair: Pair, first: Candidate, second: Candidate) -> bool:
    source, target = pair
    if are_named_as_pair(source, target):
        return source.overlap(target) > 0
    if source is second and first.counts_rows and _could_follow_row_numbers(first, source, target):
        return True
    left_out = second if source is first else first
    if len(target.ids) < min(len(left_out.ids), _MANY_IDS):
        return False
    # Among few ids, a column of small counts may do as well by chance, so it must do clearly better.
    margin = -_CLEARLY_MORE if len(target.ids) >= _MANY_IDS else _CLEARLY_MORE
    return source.overlap(target) >= max(HALF, first.overlap(second) + margin)


def _could_follow_row_numbers(counter: Candidate, source: Candidate, target: Candidate) -> bool:
    """A chain's sources also count its rows. But they are never their own targets, as a row's number may be."""
    is_short_and_from_zero = len(counter.ids) <= FEW_IDS and counter.ids[0].as_py() == "0"
    if counter.loops(source) > 0:
        return is_short_and_from_zero or source.overlap(target) > _CLEARLY_MORE
    return len(target.ids) > 1 and (is_short_and_from_zero or source.overlap(target) >= HALF)
