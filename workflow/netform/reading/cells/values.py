"""Cells as text and as numbers.

A column is held "coded": as its distinct values, the labels, and the index of each cell's label. Each label is cleaned
and checked once, however many cells have it, and `spread` takes the outcome back to the cells.
"""

import re
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import listing
from netform.reading.cells.table import MATRIX_CELLS, Table

# These mean "missing" among numbers. Among words they are words: NA is Namibia.
NUMERIC_BLANKS = {"", "na", "n/a", "nan", ".", "null", "#n/a", "#div/0!", "#value!", "#null!", "#num!", "#ref!"}
AMBIGUOUS_NUMBER = "could have a decimal mark or a thousands mark. Set `decimal` to '.' or ','."
EXACT_IN_FLOAT64 = 2**53  # beyond this, not every whole number is a float
SPACES = r" \x{a0}\x{202f}"  # plain, no-break and narrow, as they are written in pyarrow's regexes

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")  # with either decimal mark: -1.5, 1,5, .5e3
_INVISIBLE = "\ufeff\u200b"  # a byte-order mark, and a space of no width
_MINUS_SIGN = "\u2212"  # as typeset


class Numbers(NamedTuple):
    values: Array  # [label]: NaN if it is not a number
    ambiguous: Array  # [label]: it could be either of two numbers, as 1,234 can


def texts(column: pa.ChunkedArray) -> pa.DictionaryArray:
    """A column of any type as trimmed text; blank cells are ''."""
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_null(column.type) or pa.types.is_string_view(column.type):
        column = column.cast(pa.string())
    coded = pc.dictionary_encode(column.combine_chunks(), null_encoding="encode")
    labels = coded.dictionary
    if pa.types.is_integer(labels.type) or labels.type in (pa.string(), pa.large_string()):
        labels = pc.utf8_trim_whitespace(labels.cast(pa.string())).fill_null("")
    else:
        labels = pa.array([spell(value) for value in labels.to_pylist()], pa.string())
    if not all_true(pc.string_is_ascii(labels)):
        # Unicode can write é as one character or as two. NFC takes the first way.
        composed = [unicodedata.normalize("NFC", label).strip(_INVISIBLE) for label in labels.to_pylist()]
        labels = pa.array(composed, pa.string())
    return relabelled(coded, labels)


def coded_column(table: Table, index: int) -> pa.DictionaryArray:
    """`texts` of a table's column, or of its codes if it has value labels. The work is done once."""
    if index not in table.coded_columns:
        table.coded_columns[index] = texts(table.unlabelled(index))
    return table.coded_columns[index]


def code_side_by_side(table: Table, indexes: list[int]) -> None:
    """Saves time where `coded_column` will be asked for each of these columns."""
    with ThreadPoolExecutor(max_workers=2) as pool:
        for job in [pool.submit(coded_column, table, index) for index in indexes]:
            job.result()


def first_cells(table: Table, index: int, count: int) -> list[str]:
    """As text, or as codes if the column has value labels."""
    return texts(table.unlabelled(index)[:count]).to_pylist()


def spell(value: object) -> str:
    """A typed value as a person would write it: 100000.0 is '100000'."""
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if hasattr(value, "isoformat"):  # a date or a time
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value)


def relabelled(coded: pa.DictionaryArray, labels: pa.Array) -> pa.DictionaryArray:
    """The same cells with new labels, which may coincide."""
    if labels.equals(coded.dictionary):
        return coded
    merged = labels.dictionary_encode()
    return pa.DictionaryArray.from_arrays(merged.indices.take(coded.indices), merged.dictionary)


def constant(label: str, count: int) -> pa.DictionaryArray:
    """A column of this many cells, all with one label."""
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), pa.array([label], pa.string()))


def spread(coded: pa.DictionaryArray, by_label: Array | pa.Array) -> Array:
    """A value for each label becomes a value for each cell."""
    return np.asarray(by_label)[coded.indices.to_numpy()]


def all_true(marks: pa.Array) -> bool:
    """True of an empty array too, as with Python's `all`."""
    return pc.all(marks, min_count=0).as_py()


def refuse(table: Table, index: int, coded: pa.DictionaryArray, bad_labels: Array | pa.Array, problem: str) -> None:
    """Stop at the first cell whose label is marked."""
    if not np.asarray(bad_labels).any():
        return
    is_bad = spread(coded, bad_labels)
    if not is_bad.any():
        return
    row = int(is_bad.argmax())
    value = coded[row].as_py()
    name = table.names[index]
    column = name if name == MATRIX_CELLS else f"column {name!r}"
    if value:
        raise table.error(row, f"{listing([value])} in {column} {problem}")
    raise table.error(row, f"{column} {problem}")


def lookalikes(labels: pd.Series) -> list[str]:
    """Labels that differ only in case, punctuation or the width of their letters."""
    may_be_wide = ~labels.str.isascii()
    narrow = labels.mask(may_be_wide, labels[may_be_wide].str.normalize("NFKC"))
    plain = narrow.str.lower().str.rstrip(".,;:").str.replace(" ", "")
    return sorted(labels[plain.duplicated(keep=False)])


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def plainly(cell: str) -> str:
    """One spelling for each number and word: '1.000e+00' is '1', and 'NA' is 'na'."""
    if is_number(cell):
        return spell(float(cell.replace(",", ".")))
    return cell.lower()


def numbers(table: Table, labels: pa.Array) -> Numbers:
    """Each label as a number. Unless the decimal mark is known, it is the one with which more labels can be read."""
    labels = pc.replace_substring(labels, _MINUS_SIGN, "-")
    none_ambiguous = np.zeros(len(labels), bool)
    if table.decimal:
        return Numbers(_read_with(labels, table.decimal), none_ambiguous)

    with_point = _read_with(labels, ".")
    with_comma = _read_with(labels, ",")
    point_fits = np.isfinite(with_point)
    comma_fits = np.isfinite(with_comma)
    if (point_fits != comma_fits).any():
        if point_fits.sum() >= comma_fits.sum():
            return Numbers(with_point, none_ambiguous)
        return Numbers(with_comma, none_ambiguous)

    # No label shows the mark. 1.234 is in doubt only between semicolons, which go with decimal commas.
    ambiguous = point_fits & (with_point != with_comma)
    if table.separator != ";":
        ambiguous &= np.asarray(pc.match_substring(labels, ","))
    return Numbers(with_point, ambiguous)


def _read_with(labels: pa.Array, mark: str) -> Array:
    """NaN for a label that is not a number when this is the decimal mark."""
    is_valid = pc.match_substring_regex(labels, _number_regex(mark))
    valid = pc.if_else(is_valid, labels, None)
    plus_sign_or_thousands_mark = rf"^\+|[^-+\deE{mark}]"
    digits = pc.replace_substring_regex(valid, plus_sign_or_thousands_mark, "")
    return pc.replace_substring(digits, ",", ".").cast(pa.float64()).to_numpy(zero_copy_only=False)


def _number_regex(mark: str) -> str:
    """A number with this decimal mark. Thousands may be set off by the other mark, a space or an apostrophe."""
    other_mark = "," if mark == "." else "."
    thousands_mark = f"[{SPACES}'’{other_mark}]"
    whole_part = rf"(\d+|[1-9]\d{{0,2}}({thousands_mark}\d{{3}})+)"
    digits = rf"({whole_part}([{mark}]\d*)?|[{mark}]\d+)"
    return rf"^[-+]?{digits}([eE][-+]?\d+)?$"
