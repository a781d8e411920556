"""Cells as the ids of nodes, groups and waves."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from netform.base.errors import NetformError
from netform.reading.cells import values
from netform.reading.cells.table import Table

_EXACT_IN_FLOAT32 = 2**24  # beyond this, not every whole number is a float

_WHOLE_SPELLINGS = (
    r"\d+",  # 100000
    r"(0|[1-9]\d*)[.,]0+",  # 100000.0
    r"\d(\.\d+)?[eE]\+\d\d",  # 1e+05
    rf"[1-9]\d?\d?([,{values.SPACES}]\d{{3}})+",  # 100,000
)
_WHOLE = f"^-?({'|'.join(_WHOLE_SPELLINGS)})$"
_SCIENTIFIC = re.compile(r"-?\d\.?(?P<decimals>\d*)(?P<letter>[eE])\+(?P<exponent>\d+)")
_THOUSANDS_MARKS_AND_ZERO_DECIMALS = re.compile(r"[,\s](?=\d{3}\b)|[.,]0+$")
_ROUNDED = r"^\d[.,]\d+E\+\d\d$"  # 1.23457E+11


def read_ids(table: Table, index: int, *, blank_ok: bool = False) -> pa.DictionaryArray:
    """Ids are text. Whole numbers are spelt one way, whatever program stored them; '007' is not '7'."""
    _refuse_inexact_floats(table, index)
    coded = values.coded_column(table, index)
    labels = coded.dictionary
    if values.all_true(pc.ascii_is_decimal(labels)):
        return coded

    filled = labels.filter(pc.not_equal(labels, ""))
    if values.all_true(pc.match_substring_regex(filled, _WHOLE)):
        in_digits = [_in_digits(label) for label in labels.to_pylist()]
        coded = values.relabelled(coded, pa.array(in_digits, pa.string()))

    is_rounded = pc.match_substring_regex(coded.dictionary, _ROUNDED)
    values.refuse(table, index, coded, is_rounded, "is an id that a spreadsheet has rounded. Export the ids as text.")
    if not blank_ok:
        problem = "is blank. Fill it in or delete the row; list isolates in a node table."
        values.refuse(table, index, coded, pc.equal(coded.dictionary, ""), problem)
    return coded


def spelt_alike(columns: list[pa.DictionaryArray]) -> list[pa.DictionaryArray]:
    """A word among one column's ids keeps its '1.0' as it is. That becomes '1' if another column spells it so."""
    result = []
    for column in columns:
        labels = column.dictionary
        others = labels.filter(pc.invert(pc.utf8_is_alnum(labels)))  # a quick way to pass over most
        in_digits = {}
        for label in others.filter(pc.match_substring_regex(others, _WHOLE)).to_pylist():
            in_digits[label] = _in_digits(label)
        if in_digits:
            elsewhere = set().union(*(other.dictionary.to_pylist() for other in columns)) - set(labels.to_pylist())
            respelt = {label: digits for label, digits in in_digits.items() if digits in elsewhere}
            column = renamed(column, respelt)
        result.append(column)
    return result


def renamed(ids: pa.DictionaryArray, new_of_old: dict[str, str]) -> pa.DictionaryArray:
    labels = [new_of_old.get(label, label) for label in ids.dictionary.to_pylist()]
    return values.relabelled(ids, pa.array(labels, pa.string()))


def _refuse_inexact_floats(table: Table, index: int) -> None:
    column = table.unlabelled(index)
    if not pa.types.is_floating(column.type):
        return
    limit = _EXACT_IN_FLOAT32 if column.type == pa.float32() else values.EXACT_IN_FLOAT64
    largest = pc.max(pc.abs(column)).as_py()
    if largest is not None and largest > limit:
        raise NetformError(
            f"{table.path}: the ids in {table.names[index]!r} are stored as floats and exceed {limit:,}, so they may "
            "have lost digits. Export them again as integers or text."
        )


def _in_digits(label: str) -> str:
    """R writes 1e+05 only where it is exact. A spreadsheet's 1.2E+05 may have lost digits, and is left as it is."""
    scientific = _SCIENTIFIC.fullmatch(label)
    if scientific is None:
        return _THOUSANDS_MARKS_AND_ZERO_DECIMALS.sub("", label)
    is_from_r = scientific["letter"] == "e"
    has_every_digit = len(scientific["decimals"]) >= int(scientific["exponent"])
    if is_from_r or has_every_digit:
        return values.spell(float(label))
    return label
