"""Whether the first row is a header, and which columns hold a pair's two ends."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.errors import NetformError, listing
from netform.base.settings import fold
from netform.reading.cells.table import Table
from netform.reading.cells.values import is_number, texts
from netform.reading.intake import Tally
from netform.reading.settings import File

_END_NAMES = [
    ("source", "target"),
    ("from", "to"),
    ("ego", "alter"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("caller", "callee"),
    ("src", "dst"),
    ("origin", "destination"),
    ("node1", "node2"),
    ("id1", "id2"),
]
# Rules of thumb.
_ROWS_SAMPLED = 100_000  # to compare the first row with
_SHARED_IDS = 0.2  # if a larger share of one column's values is in another, both hold ids


@dataclass(frozen=True)
class Ends:
    """Places of columns. There are several targets where a row lists a node's nominations."""

    source: int
    targets: list[int]


def settle_header(table: Table, file: File, *, required: bool = False) -> Table:
    """Take the first row as a header or as data. A table whose columns need names is `required` to have one."""
    if table.first_line is None:
        return table
    if _starts_with_header(table, file, required=required):
        return table.first_row_as_header()
    return table.first_row_as_data()


def _starts_with_header(table: Table, file: File, *, required: bool) -> bool:
    """The first sign that applies decides."""
    first_row = table.names
    if file.header is not None:
        return file.header
    config_uses_names = any(not name.isdecimal() for name in file.named_columns())
    if config_uses_names or known_ends(first_row):
        return True
    if any(map(is_number, first_row[:2])):
        return False
    if required or _are_nominations(first_row):
        return True

    below = [texts(column.slice(0, _ROWS_SAMPLED)).dictionary.to_pylist() for column in table.columns]
    for name, cells in zip(first_row, below, strict=True):
        is_word = name != "" and not is_number(name)
        if is_word and cells and all(map(is_number, cells)):
            return True
    ids_below = set().union(*below[:2])
    if any(map(is_number, first_row)) or ids_below.intersection(first_row[:2]):
        return False
    raise NetformError(
        f"{table.path}, line {table.first_line}: {listing(first_row)} could be a header or a row of data. "
        "Name the `source` and `target` columns, or set `header` to true or false."
    )


def without_repeated_header(table: Table, id_column: int, tally: Tally) -> Table:
    """Files joined end to end repeat their header."""
    is_all_text = all(column.type == pa.string() for column in table.columns)
    if not is_all_text or is_number(table.names[id_column]):
        return table
    is_header = np.ones(len(table), bool)
    for name, column in zip(table.names, table.columns, strict=True):
        if not is_header.any():
            break
        trimmed = pc.utf8_trim(column, " \ufeff")  # each file may have begun with a byte-order mark
        is_header &= pc.equal(trimmed, name).to_numpy()
    tally.skip("repeated_header", is_header.sum())
    return table.select(~is_header)


def find_ends(table: Table, source: str | None, targets: list[str] | None, used: list[int]) -> Ends:
    """As the config names them, or as the file makes plain. The `used` columns have another meaning."""
    if source and targets:
        named = Ends(table.find(source), table.find_all(targets))
        if named.source in named.targets:
            raise NetformError(f"{table.path}: `source` and `target` are the same column, {source!r}. Change one.")
        return named
    known = known_ends(table.names)
    if known:
        return known
    free = [index for index, name in enumerate(table.names) if index not in used and name]
    if _are_nominations([table.names[index] for index in free]):
        return Ends(free[0], free[1:])
    if len(free) == 2 or (len(free) > 2 and _share_ids(table, free[0], free[1])):
        return Ends(free[0], [free[1]])
    raise NetformError(
        f"{table.path}: cannot tell which of the columns {listing(table.names)} hold the two ends of a link. "
        "Set `source` and `target`, or `separator` if the columns were not split."
    )


def known_ends(names: list[str]) -> Ends | None:
    """The columns that have a usual pair of names, if any do."""
    folded = [fold(name) for name in names]
    for source, target in _END_NAMES:
        # Beside an id3, id1 and id2 are not a pair.
        has_third = target.endswith("2") and target.removesuffix("2") + "3" in folded
        if source in folded and target in folded and not has_third:
            return Ends(folded.index(source), [folded.index(target)])
    return None


def _are_nominations(names: list[str]) -> bool:
    """As in id, friend1, friend2: all names but the first are one word, numbered."""
    if len(names) < 3:
        return False
    first, *others = [re.sub(r"\d+$", "#", fold(name)) for name in names]  # id, friend#, friend#
    stem = others[0]
    is_numbered_word = stem.endswith("#") and stem != "#"
    return is_numbered_word and set(others) == {stem} and first != stem


def _share_ids(table: Table, first: int, second: int) -> bool:
    first_ids = texts(table.columns[first]).dictionary
    second_ids = texts(table.columns[second]).dictionary
    share = pc.mean(pc.is_in(second_ids, first_ids), min_count=0).as_py()
    return share > _SHARED_IDS
