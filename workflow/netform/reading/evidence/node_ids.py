"""Which column of a node table holds the ids."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from netform.base.settings import fold
from netform.reading.cells.table import Table
from netform.reading.evidence import names
from netform.reading.evidence.id_columns import candidate
from netform.reading.rows import Rows

_ID_NAMES = ("id", "node", "name")  # in order of preference
_OTHER_ID_NAMES = ("", "index", "label", "key")
_MOSTLY = 0.5  # a rule of thumb: a column with fewer of the links' ids does not hold them


def find_id_column(table: Table, used: list[int], linked: Sequence[Rows]) -> int:
    """One with a usual name, or else the first; unless it lacks the ids of the links, and just one other has them."""
    free = [index for index in range(len(table.names)) if index not in used]
    if table.comment_names and fold(table.names[0]) == "index":  # Netzschleuder's, whose `name` is a trait
        return 0
    usual = _usual_column(table, free)
    first = free[0] if free else 0
    others = [index for index in free if index != usual and (index == first or _may_be_id(table.names[index]))]
    if not others or not linked or _share_listed(table, usual, linked) >= _MOSTLY:
        return usual
    complete = [index for index in others if _share_listed(table, index, linked) == 1]
    return complete[0] if len(complete) == 1 else usual


def _usual_column(table: Table, free: list[int]) -> int:
    for name in _ID_NAMES:
        for index in free:
            if fold(table.names[index]) == name:
                return index
    return next((index for index in free if table.names[index]), 0)


def _may_be_id(name: str) -> bool:
    return fold(name) in _OTHER_ID_NAMES or names.is_an_id(name)


def _share_listed(table: Table, index: int, linked: Sequence[Rows]) -> float:
    """The share of the links' ids that the column has, by their codes or their labels."""
    cells = candidate(table, index).ids
    if table.names[index] == "" and pc.all(pc.ascii_is_decimal(cells)).as_py():
        is_row_number = pc.max(cells.cast(pa.float64())).as_py() <= len(table)
        if is_row_number:  # these match any ids from 1 by accident
            return 0.0
    if index in table.labels:
        cells = pa.concat_arrays([cells, pa.array(list(table.labels[index].label_of_code.values()), pa.string())])
    codes = pa.concat_arrays([end.dictionary for rows in linked for end in rows.ends])
    labels = [label for rows in linked if rows.labels for label in rows.labels.label_of_code.values()]
    shares = [pc.mean(pc.is_in(ids, cells)).as_py() or 0.0 for ids in (codes, pa.array(labels, pa.string()))]
    return max(shares)
