"""Whether a list's further column has zeros, negatives or blanks, and so may say which rows are links."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.evidence import names

_NOES = pa.array(["no", "n", "false", "f"])
_YESES = pa.array(["yes", "y", "true", "t"])
_BLANKS = pa.array(sorted(values.NUMERIC_BLANKS))
_ROWS_SAMPLED = 1000  # to pass over a column of words without reading it


@dataclass(frozen=True)
class Signs:
    """The first row of each kind that a column of numbers, or of yes and no, has."""

    zero: int | None
    negative: int | None
    blank: int | None


def signs_of(table: Table, index: int) -> Signs | None:
    """None unless the column could say which rows are links."""
    name = table.names[index]
    role = names.role_of(name)
    if role not in (None, "link", "amount") or name == "" or names.is_an_id(name):
        return None
    if _amounts(table.columns[index][:_ROWS_SAMPLED]) is None and index not in table.codes:
        return None
    amounts = _amounts(table.columns[index])
    if amounts is None:
        amounts = _amounts(table.unlabelled(index))
    if amounts is None or (role is None and _is_serial(amounts)):
        return None
    is_blank = np.isnan(amounts) & (role == "link")
    return Signs(_first(amounts == 0), _first(amounts < 0), _first(is_blank))


def _amounts(column: pa.ChunkedArray) -> Array | None:
    """No is 0, and a blank NaN. None if there are other words."""
    if pa.types.is_temporal(column.type) or pa.types.is_binary(column.type):
        return None
    try:
        return column.cast(pa.float64(), safe=False).to_numpy()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        cells = pc.utf8_lower(pc.utf8_trim_whitespace(column.cast(pa.string())))
    cells = pc.if_else(pc.is_in(cells, _BLANKS), None, cells)
    cells = pc.if_else(pc.is_in(cells, _NOES), "0", pc.if_else(pc.is_in(cells, _YESES), "1", cells))
    # Only the sign matters, so thousands and decimal marks can go.
    cells = pc.replace_substring_regex(
        pc.replace_substring(cells, "\u2212", "-"), rf"(\d)[.,'{values.SPACES}](\d)", r"\1\2"
    )
    try:
        return cells.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None


def _is_serial(amounts: Array) -> bool:
    return len(amounts) > 2 and bool((np.diff(amounts) == 1).all())


def _first(marks: Array) -> int | None:
    return int(marks.argmax()) if marks.any() else None
