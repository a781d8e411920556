"""Whether the first row is a header, and which columns hold a pair's two ends."""

import re

import pyarrow.compute as pc

from netform.base.errors import NetformError, listing
from netform.base.settings import fold
from netform.reading.cells.table import Table
from netform.reading.cells.values import is_number, texts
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


def known_ends(names: list[str]) -> tuple[int, int] | None:
    folded = [fold(name) for name in names]
    for one, other in _END_NAMES:
        if one in folded and other in folded and not (other.endswith("2") and other[:-1] + "3" in folded):
            return folded.index(one), folded.index(other)
    return None


def _are_nominations(names: list[str]) -> bool:
    """As in id, friend1, friend2."""
    stems = [re.sub(r"\d+$", "#", fold(name)) for name in names]
    return len(stems) > 2 and len(set(stems[1:])) == 1 and stems[0] != stems[1] != "#" and stems[1].endswith("#")


def settle_header(table: Table, file: File, required: bool = False) -> Table:
    """Take the first row as a header or as data. A table whose columns need names is `required` to have one."""
    if table.first_line is None or file.header is not None:
        return table.with_header(file.header is not False)
    if any(not name.isdecimal() for name in file.named_columns()) or known_ends(table.names):
        return table.with_header(True)
    if is_number(table.names[0]) or all(map(is_number, table.names[1:2] or [""])):
        return table.with_header(False)
    below = [texts(column.slice(0, 100_000)).dictionary.to_pylist() for column in table.columns]
    over_numbers = [
        not is_number(name) and all(map(is_number, cells))
        for name, cells in zip(table.names, below, strict=True)
        if name and cells
    ]
    if required or any(over_numbers) or _are_nominations(table.names):
        return table.with_header(True)
    if any(map(is_number, table.names)) or set(table.names[:2]) & {cell for cells in below[:2] for cell in cells}:
        return table.with_header(False)
    raise NetformError(
        f"{table.path}, line {table.first_line}: {listing(table.names)} could be a header or a row of data. "
        "Name the `source` and `target` columns, or set `header` to true or false."
    )


def find_ends(table: Table, source: str | None, targets: list[str] | None, used: list[int]) -> tuple[int, list[int]]:
    """The source column and the target columns: as the config names them, or as the file makes plain."""
    if source and targets:
        ends = table.find(source), table.find_all(targets)
        if ends[0] in ends[1]:
            raise NetformError(f"{table.path}: `source` and `target` are the same column, {source!r}. Change one.")
        return ends
    if known := known_ends(table.names):
        return known[0], [known[1]]
    free = [index for index, name in enumerate(table.names) if index not in used and name]
    if _are_nominations([table.names[index] for index in free]):
        return free[0], free[1:]
    if len(free) >= 2:
        first, second = (texts(table.columns[index]).dictionary for index in free[:2])
        if len(free) == 2 or pc.mean(pc.is_in(second, first), min_count=0).as_py() > 0.2:
            return free[0], [free[1]]
    raise NetformError(
        f"{table.path}: cannot tell which of the columns {listing(table.names)} hold the two ends of a link. "
        "Set `source` and `target`, or `separator` if the columns were not split."
    )
