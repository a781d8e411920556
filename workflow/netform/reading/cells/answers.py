"""Cells as yes, no or missing, under the config's rules and lists of codes."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import suggestion
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.intake import Tally
from netform.reading.settings import Rule

_YES_AND_NO = {"true": 1.0, "yes": 1.0, "y": 1.0, "t": 1.0, "false": 0.0, "no": 0.0, "n": 0.0, "f": 0.0}


def read_answers(table: Table, index: int, rule: Rule, missing: Collection[str], tally: Tally) -> Array:
    """1 or 0 for each cell under a rule, and NaN where the cell is missing."""
    coded = values.texts(table.unlabelled(index))
    numbers = values.numbers(table, coded.dictionary)
    words = pd.Series(pc.utf8_lower(coded.dictionary).to_pylist(), dtype=object)

    usual_blanks = values.NUMERIC_BLANKS - {value.lower() for value in rule.values or ()}
    is_blank = words.isin(usual_blanks).to_numpy() | among(coded.dictionary, numbers.values, missing)
    is_missing = values.spread(coded, is_blank)
    if index in table.codes:  # `missing` may list Stata's labels as well as its codes
        is_missing |= listed_cells(table, index, missing)

    if rule.values is not None:
        _warn_of_unused_value(table, index, rule.values, tally)
        return np.where(is_missing, np.nan, listed_cells(table, index, rule.values))

    def refuse(bad_labels: Array, problem: str) -> None:
        values.refuse(table, index, coded, bad_labels & ~is_blank, problem)

    amounts = np.where(np.isnan(numbers.values), words.map(_YES_AND_NO).to_numpy(float), numbers.values)
    refuse(np.isnan(amounts), "is not a number. List the `values` that count as yes.")
    if rule.threshold is None:
        problem = "is negative, so it may be a code. List it under `missing`, or set a `threshold` or `values`."
        refuse(amounts < 0, problem)
        is_yes = amounts != 0
    else:
        refuse(numbers.ambiguous, values.AMBIGUOUS_NUMBER)
        is_yes = amounts >= rule.threshold
    return np.where(is_missing, np.nan, values.spread(coded, is_yes))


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
    """Whether each cell, or the Stata code behind it, is in a list from the config."""
    is_listed = np.zeros(len(table), bool)
    if not listed:
        return is_listed
    columns = [table.columns[index]]
    if index in table.codes:
        columns.append(table.codes[index])
    for column in columns:
        coded = values.texts(column)
        numbers = values.numbers(table, coded.dictionary).values
        is_listed |= values.spread(coded, among(coded.dictionary, numbers, listed))
    return is_listed


def among(labels: pa.Array, numbers: Array, listed: Collection[str]) -> Array:
    """Whether each label is in a list from the config, as text or as the number that it stands for."""
    listed_numbers = [float(item) for item in listed if values.is_number(item) and "," not in item]
    return among_as_text(labels, listed) | np.isin(numbers, listed_numbers)


def among_as_text(labels: pa.Array, listed: Collection[str]) -> Array:
    """In any case."""
    listed_words = pa.array([item.strip().lower() for item in listed], pa.string())
    return np.asarray(pc.is_in(pc.utf8_lower(labels), listed_words))
