"""Cells to ids, numbers and yes-or-no answers. Each distinct value is cleaned once."""

import re
import unicodedata
from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing, suggestion
from netform.reading.cells.table import Table
from netform.reading.settings import Rule

# These mean "missing" among numbers. Among words they are words: NA is Namibia.
NUMERIC_BLANKS = {"", "na", "n/a", "nan", ".", "null", "#n/a", "#div/0!", "#value!", "#null!", "#num!", "#ref!"}
_ANSWERS = {"true": 1.0, "yes": 1.0, "y": 1.0, "t": 1.0, "false": 0.0, "no": 0.0, "n": 0.0, "f": 0.0}
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
_WHOLE = r"^-?(\d+|(0|[1-9]\d*)[.,]0+|[1-9](\.\d+)?[eE]\+\d\d|[1-9]\d?\d?([, \x{a0}\x{202f}]\d{3})+)$"


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def spell(value: object) -> str:
    """A typed value as a person would write it: 100000.0 is '100000'."""
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if hasattr(value, "isoformat"):
        return str(value).removesuffix(" 00:00:00")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def relabelled(coded: pa.DictionaryArray, labels: pa.Array) -> pa.DictionaryArray:
    """The same cells with new labels, which may coincide."""
    if labels.equals(coded.dictionary):
        return coded
    merged = labels.dictionary_encode()
    return pa.DictionaryArray.from_arrays(merged.indices.take(coded.indices), merged.dictionary)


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
    if not pc.all(pc.string_is_ascii(labels), min_count=0).as_py():
        composed = [unicodedata.normalize("NFC", label).strip("\ufeff\u200b") for label in labels.to_pylist()]
        labels = pa.array(composed, pa.string())
    return relabelled(coded, labels)


def constant(label: str, count: int) -> pa.DictionaryArray:
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), pa.array([label], pa.string()))


def spread(coded: pa.DictionaryArray, by_label: Array | pa.Array) -> Array:
    """A value for each label becomes a value for each cell."""
    return np.asarray(by_label)[coded.indices.to_numpy()]


def ids(table: Table, index: int, blank_ok: bool = False) -> pa.DictionaryArray:
    """Ids are text. Whole numbers are spelt one way, whatever program stored them; '007' is not '7'."""
    column, name = table.codes.get(index, table.columns[index]), table.names[index]
    if pa.types.is_floating(column.type):
        exact = 2.0 ** (24 if column.type == pa.float32() else 53)
        if (pc.max(pc.abs(column)).as_py() or 0) > exact:
            raise NetformError(
                f"{table.path}: the ids in {name!r} are stored as floats and exceed {exact:,.0f}, so they may have "
                "lost digits. Export them again as integers or text."
            )
    coded = texts(column)
    labels = coded.dictionary
    if not pc.all(pc.ascii_is_decimal(labels), min_count=0).as_py():
        filled = labels.filter(pc.not_equal(labels, ""))
        if pc.all(pc.match_substring_regex(filled, _WHOLE), min_count=0).as_py():
            whole = [_whole(label) for label in labels.to_pylist()]
            coded = relabelled(coded, pa.array(whole, pa.string()))
        rounded = pc.match_substring_regex(coded.dictionary, r"^\d[.,]\d+E\+\d\d$")
        refuse(table, index, coded, rounded, "is an id that a spreadsheet has rounded. Export the ids as text.")
        if not blank_ok:
            blank = pc.equal(coded.dictionary, "")
            refuse(table, index, coded, blank, "is blank. Fill it in or delete the row; list isolates in a node table.")
    return coded


def _whole(label: str) -> str:
    """R writes 1e+05 only where it is exact. A spreadsheet's 1.2E+05 may have lost digits, and is left as it is."""
    if parts := re.fullmatch(r"-?\d\.?(\d*)([eE])\+(\d+)", label):
        return spell(float(label)) if parts[2] == "e" or len(parts[1]) >= int(parts[3]) else label
    return re.sub(r"[,\s](?=\d{3}\b)|[.,]0+$", "", label)


def lookalikes(labels: pd.Series) -> list[str]:
    """Labels that differ only in case, punctuation or the width of their letters."""
    wide = ~labels.str.isascii()
    plain = labels.mask(wide, labels[wide].str.normalize("NFKC")).str.lower().str.rstrip(".,;:").str.replace(" ", "")
    return sorted(labels[plain.duplicated(keep=False)])


def refuse(table: Table, index: int, coded: pa.DictionaryArray, bad_labels: Array | pa.Array, problem: str) -> None:
    """Stop at the first cell whose label is marked."""
    if np.asarray(bad_labels).any() and (bad := spread(coded, bad_labels)).any():
        row = int(bad.argmax())
        value, column = coded[row].as_py(), f"column {table.names[index]!r}"
        raise table.error(row, f"{listing([value])} in {column} {problem}" if value else f"{column} {problem}")


def _spelt_with(mark: str) -> str:
    group = r"[ \x{a0}\x{202f}'’" + ("," if mark == "." else ".") + "]"
    return rf"^[-+]?((\d+|[1-9]\d{{0,2}}({group}\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?$"


def _read_with(labels: pa.Array, mark: str) -> Array:
    valid = pc.match_substring_regex(labels, _spelt_with(mark))
    digits = pc.replace_substring_regex(pc.if_else(valid, labels, None), rf"^\+|[^-+\deE{mark}]", "")
    return pc.replace_substring(digits, ",", ".").cast(pa.float64()).to_numpy(zero_copy_only=False)


def numbers(table: Table, labels: pa.Array) -> tuple[Array, Array]:
    """Each label as a number (NaN if it is none), and whether it could be two numbers, as 1,234 can."""
    labels = pc.replace_substring(labels, "−", "-")
    if table.decimal:
        return _read_with(labels, table.decimal), np.zeros(len(labels), bool)
    point, comma = _read_with(labels, "."), _read_with(labels, ",")
    by_point, by_comma = np.isfinite(point), np.isfinite(comma)
    differ = by_point & by_comma & (point != comma)
    if (by_point != by_comma).any():
        return point if by_point.sum() >= by_comma.sum() else comma, np.zeros(len(labels), bool)
    has_comma = np.asarray(pc.match_substring(labels, ","))
    return point, differ & (has_comma | (table.separator == ";"))


AMBIGUOUS_NUMBER = "could have a decimal mark or a thousands mark. Set `decimal` to '.' or ','."


def among(labels: pa.Array, values: Array, listed: Collection[str]) -> Array:
    """Whether each label is in a list from the config, as text in any case or as a number."""
    folded = pa.array([item.strip().lower() for item in listed], pa.string())
    as_numbers = [float(item) for item in listed if is_number(item) and "," not in item]
    return np.asarray(pc.is_in(pc.utf8_lower(labels), folded)) | np.isin(values, as_numbers)


def listed_cells(table: Table, index: int, listed: Collection[str]) -> Array:
    """Whether each cell, or the Stata code behind it, is in a list from the config."""
    found = np.zeros(len(table), bool)
    for column in (table.columns[index], table.codes.get(index)) if listed else ():
        if column is not None:
            coded = texts(column)
            found |= spread(coded, among(coded.dictionary, numbers(table, coded.dictionary)[0], listed))
    return found


def answers(table: Table, index: int, rule: Rule, missing: Collection[str]) -> Array:
    """1 or 0 for each cell under a rule, and NaN where the cell is missing."""
    coded = texts(table.codes.get(index, table.columns[index]))
    values, ambiguous = numbers(table, coded.dictionary)
    words = pd.Series(pc.utf8_lower(coded.dictionary).to_pylist(), dtype=object)
    blank = among(coded.dictionary, values, missing) | words.isin(
        NUMERIC_BLANKS - set(map(str.lower, rule.values or ()))
    )
    if rule.values is not None:
        yes = listed_cells(table, index, rule.values)
    else:
        values = np.where(np.isnan(values), words.map(_ANSWERS).to_numpy(float), values)
        refuse(table, index, coded, np.isnan(values) & ~blank, "is not a number. List the `values` that count as yes.")
        if rule.threshold is None:
            advice = "is negative, so it may be a code. List it under `missing`, or set a `threshold` or `values`."
            refuse(table, index, coded, (values < 0) & ~blank, advice)
        else:
            refuse(table, index, coded, ambiguous & ~blank, AMBIGUOUS_NUMBER)
        yes = spread(coded, values != 0 if rule.threshold is None else values >= rule.threshold)
    unknown = spread(coded, blank) | (index in table.codes and listed_cells(table, index, missing))
    return np.where(unknown, np.nan, yes)


def unused_values(table: Table, index: int, rule: Rule) -> str | None:
    """A warning when the config lists a word that the column never has, which is usually a misspelling."""
    for value in rule.values or ():
        if not is_number(value) and len(table) and not listed_cells(table, index, [value]).any():
            choices = texts(table.columns[index]).dictionary.to_pylist()
            return f"{table.path}: column {table.names[index]!r} never has {value!r}. {suggestion(value, choices)}"
    return None
