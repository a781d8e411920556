"""Cells as yes, no or missing, under the config's rules and lists of codes, and by their value labels."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import listing, suggestion
from netform.reading.cells import meanings, values
from netform.reading.cells.table import Table
from netform.reading.cells.value_labels import (
    answers_by_label,
    has_missing_label,
    labels_in_use,
    refuse_no_above_threshold,
)
from netform.reading.intake import Tally
from netform.reading.settings import Rule

_AMOUNT_NAMES = re.compile("weight|value|count|strength|amount|freq", re.IGNORECASE)
_YES_AND_NO = {"true": 1.0, "yes": 1.0, "y": 1.0, "t": 1.0, "false": 0.0, "no": 0.0, "n": 0.0, "f": 0.0}


def read_answers(table: Table, index: int, rule: Rule, missing: Collection[str], tally: Tally) -> Array:
    """1 or 0 for each cell under a rule, and NaN where the cell is missing."""
    coded = values.coded_column(table, index)
    numbers = values.numbers(table, coded.dictionary)
    words = pd.Series(pc.utf8_lower(coded.dictionary).to_pylist(), dtype=object)

    # Up to the last step, each array has an entry for each distinct cell.
    usual_blanks = values.NUMERIC_BLANKS - {value.lower() for value in rule.values or ()}
    is_blank = words.isin(usual_blanks).to_numpy() | _is_listed(table, index, missing)
    is_blank |= has_missing_label(table, index, tally) & ~_is_listed(table, index, rule.values or ())

    if rule.values is not None:
        _warn_of_unused_value(table, index, rule.values, tally)
        is_yes = _is_listed(table, index, rule.values)
        return values.spread(coded, np.where(is_blank, np.nan, is_yes))

    def refuse(bad_labels: Array, problem: str) -> None:
        values.refuse(table, index, coded, bad_labels & ~is_blank, problem)

    amounts = np.where(np.isnan(numbers.values), words.map(_YES_AND_NO).to_numpy(float), numbers.values)
    labels = labels_in_use(table, index, is_blank)
    if rule.threshold is None:
        for position, answer in answers_by_label(table, index, labels, amounts, is_blank, tally).items():
            amounts[position] = answer
    refuse(np.isnan(amounts), "is not a number. List the `values` that count as yes, and the `missing` ones.")
    if rule.threshold is None:
        problem = "is negative, so it may be a code. List it under `missing`, or set a `threshold` or `values`."
        refuse(amounts < 0, problem)
        is_yes = amounts != 0
    else:
        refuse(numbers.ambiguous, values.AMBIGUOUS_NUMBER)
        is_yes = amounts >= rule.threshold
        refuse_no_above_threshold(table, index, labels, is_yes)
    _warn_of_codes(table, index, amounts[~is_blank], rule, tally)
    if not rule.is_explicit and not labels:
        _warn_of_one_and_two(table, index, amounts[~is_blank], tally)
    return values.spread(coded, np.where(is_blank, np.nan, is_yes))


def missing_cells(table: Table, index: int, missing: Collection[str], tally: Tally) -> Array:
    """Whether each cell is in the config's list, or has a code that the file itself marks as no answer."""
    is_missing = listed_cells(table, index, missing)
    if index in table.labels:
        is_missing |= values.spread(values.coded_column(table, index), has_missing_label(table, index, tally))
    return is_missing


def _warn_of_codes(table: Table, index: int, amounts: Array, rule: Rule, tally: Tally) -> None:
    codes = meanings.siena_codes(amounts) or meanings.odd_values(amounts)
    as_yes = [code for code in codes if rule.threshold is None or code >= rule.threshold]
    as_no = [code for code in codes if code not in as_yes]
    name = table.names[index]
    for found, answer in ((as_yes, "yes"), (as_no, "no")):
        if found:
            tally.doubt(
                "odd_values",
                name,
                f"{table.path}: in {table.describe(index)}, {listing(found)} would count as {answer}, though far from "
                "the other values. List codes under `missing`, or `structural` if they mark links that were no choice.",
            )


def _warn_of_one_and_two(table: Table, index: int, amounts: Array, tally: Tally) -> None:
    """Surveys often code yes as 1 and no as 2, and an export to CSV loses the labels that say so."""
    name = table.names[index]
    if set(amounts.tolist()) == {1, 2} and not _AMOUNT_NAMES.search(name):
        tally.warn_once(
            f"one and two {name}",
            f"{table.path}: column {name!r} has only 1 and 2, and both count as yes. If 2 means no, set `values: 1` "
            "in its rule. If both mean yes, set `threshold: 1`.",
        )


def _warn_of_unused_value(table: Table, index: int, listed: list[str], tally: Tally) -> None:
    """The first listed word that the column never has, which is usually a misspelling."""
    if len(table) == 0:
        return
    for value in listed:
        if not values.is_number(value) and not listed_cells(table, index, [value]).any():
            choices = values.texts(table.columns[index]).dictionary.to_pylist()
            tally.warn(f"{table.path}: column {table.names[index]!r} never has {value!r}. {suggestion(value, choices)}")
            return


def listed_cells(table: Table, index: int, listed: Collection[str]) -> Array:
    """Whether each cell is in a list from the config, by its code or by its value label."""
    if not listed:
        return np.zeros(len(table), bool)
    return values.spread(values.coded_column(table, index), _is_listed(table, index, listed))


def _is_listed(table: Table, index: int, listed: Collection[str]) -> Array:
    """For each distinct cell."""
    codes = values.coded_column(table, index).dictionary
    if not listed:
        return np.zeros(len(codes), bool)
    is_listed = among(codes, values.numbers(table, codes).values, listed)
    if index in table.labels:
        label_of_code = table.labels[index].label_of_code | table.labels[index].missing
        labels = pa.array([label_of_code.get(code) or code for code in codes.to_pylist()], pa.string())
        is_listed |= among(labels, values.numbers(table, labels).values, listed)
    return is_listed


def among(labels: pa.Array, numbers: Array, listed: Collection[str]) -> Array:
    """Whether each label is in a list from the config, as text or as the number that it stands for."""
    listed_numbers = [float(item) for item in listed if values.is_number(item) and "," not in item]
    return among_as_text(labels, listed) | np.isin(numbers, listed_numbers)


def among_as_text(labels: pa.Array, listed: Collection[str]) -> Array:
    """In any case."""
    listed_words = pa.array([item.strip().lower() for item in listed], pa.string())
    return np.array(pc.is_in(pc.utf8_lower(labels), listed_words))
