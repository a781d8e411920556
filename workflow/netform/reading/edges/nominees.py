"""The cells of a list's target columns that name somebody. Others are blank, or hold a code for nobody."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import listing
from netform.reading.cells import meanings, values
from netform.reading.cells.answers import among_as_text
from netform.reading.cells.table import Table
from netform.reading.cells.value_labels import code_and_label
from netform.reading.evidence.several_ids import check_for_several_ids, split_cells
from netform.reading.evidence.shape import PairList
from netform.reading.intake import Tally
from netform.reading.settings import Edges

_NUMBER = r"^-?[\d.]+([eE][-+]\d+)?$"


@dataclass(frozen=True)
class Nominees:
    places: list[tuple[Table, int]]  # a table and a column in it, for each target column
    rows: Array | None  # of the list, for the cells of one place after another; None if each row has just its own


def find_nominees(shape: PairList, file: Edges, tally: Tally) -> Nominees:
    table = shape.table
    source, targets = shape.ends.source, list(shape.ends.targets)
    values.code_side_by_side(table, [source, *targets])
    if file.split is None:
        for target in targets:
            check_for_several_ids(table, source, target, tally, two_mode=file.is_two_mode)
    elif file.split:
        tally.note(table.path, f"cells split at {file.split!r}")

    may_be_blank = len(targets) > 1 or bool(file.split) or "adjacency" in (table.layout, file.layout)
    senders = values.coded_column(table, source).dictionary
    codes = _codes_for_nobody(senders, file, may_be_blank=may_be_blank)
    if not may_be_blank and not _has_code(table, targets[0], codes).any():
        return Nominees([(table, targets[0])], rows=None)

    columns = []
    for target in targets:
        column = table.only([target])
        columns.append(split_cells(column, file.split) if file.split else (column, np.arange(len(table))))
    blanks = _blanks([column for column, _ in columns], senders) if may_be_blank else []
    places = []
    every_row = []
    found_codes: dict[str, None] = {}  # a set that keeps its order
    for column, rows in columns:
        coded = values.coded_column(column, 0)
        is_blank = among_as_text(coded.dictionary, blanks)
        has_code = _has_code(column, 0, codes) & ~is_blank
        found_codes |= dict.fromkeys(_with_labels(column, coded.dictionary.filter(has_code)))
        coded_cells = int(values.spread(coded, has_code).sum())
        tally.read += coded_cells
        tally.drop("names_nobody", coded_cells)
        names_somebody = values.spread(coded, ~is_blank & ~has_code)
        places.append((column.select(names_somebody), 0))
        every_row.append(rows[names_somebody])
    if found_codes:
        tally.note(table.path, f"no person: {listing(found_codes)}")
    return Nominees(places, np.concatenate(every_row))


def _codes_for_nobody(senders: pa.Array, file: Edges, *, may_be_blank: bool) -> list[str]:
    """Codes under `missing` are nobody too, unless they may be meant for a link column, or are a sender's id."""
    if may_be_blank and not file.link.column:
        return file.nobody + file.missing
    if file.link.column and not may_be_blank:
        return file.nobody
    return file.nobody + [code for code in file.missing if not among_as_text(senders, [code]).any()]


def _has_code(table: Table, index: int, codes: list[str]) -> Array:
    """For each distinct cell: it is one of these, or its value label says that it is no person."""
    cells = values.coded_column(table, index).dictionary
    labels = table.labels.get(index)
    if labels is not None:
        listed = {code.lower() for code in codes}
        by_label = labels.label_of_code.items()
        for_nobody = [code for code, label in by_label if meanings.says_nobody(label) or label.lower() in listed]
        codes = [*codes, *labels.missing, *for_nobody]
    if not codes:
        return np.zeros(len(cells), bool)
    return among_as_text(cells, codes + [f"{code}.0" for code in codes if values.is_number(code)])


def _with_labels(column: Table, codes: pa.Array) -> list[str]:
    labels = column.labels.get(0)
    label_of_code = labels.label_of_code | labels.missing if labels else {}
    return [code_and_label(code, label_of_code.get(code, "")) for code in codes.to_pylist()]


def _blanks(columns: list[Table], senders: pa.Array) -> list[str]:
    """NA is a blank among numbers, unless it is a sender's id."""
    cells = pa.concat_arrays([values.coded_column(column, 0).dictionary for column in columns])
    filled = cells.filter(~among_as_text(cells, values.NUMERIC_BLANKS))
    ids_are_numbers = values.all_true(pc.match_substring_regex(filled, _NUMBER))
    if ids_are_numbers and not among_as_text(senders, values.NUMERIC_BLANKS).any():
        return sorted(values.NUMERIC_BLANKS)
    return [""]
