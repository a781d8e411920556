"""The value labels of Stata, SPSS and R: which columns are categories, and which codes mean yes, no or no answer."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing
from netform.reading.cells import meanings, values
from netform.reading.cells.table import Table, ValueLabels
from netform.reading.intake import Tally

_MOSTLY_LABELLED = 0.5  # a rule of thumb: with a larger share of its distinct codes labelled, a column is of categories


@dataclass(frozen=True)
class LabelSet:
    """What a file says of one column. The codes are spelt as `values.spell` does."""

    label_of_code: dict[str, str]
    missing: Collection[str] = ()


def with_value_labels(table: Table, declared: dict[int, LabelSet]) -> Table:
    """A column of categories gets its labels as cells, and keeps its codes beside them."""
    columns = list(table.columns)
    codes = {}
    labels = {}
    for index, of_column in declared.items():
        labels[index] = _with_missing_set_apart(of_column)
        coded = values.texts(table.columns[index])
        used = [code for code in coded.dictionary.to_pylist() if code and code not in labels[index].missing]
        labelled_count = sum(code in labels[index].label_of_code for code in used)
        if labelled_count > _MOSTLY_LABELLED * len(used):
            cells = [of_column.label_of_code.get(code, code) or None for code in coded.dictionary.to_pylist()]
            columns[index] = pa.chunked_array([pa.array(cells, pa.string()).take(coded.indices)])
            codes[index] = table.columns[index]
    return replace(table, columns=columns, codes=codes, labels=labels)


def codes_between(cells: list[Any], lowest: Any, highest: Any) -> list[str]:
    """SPSS may declare a range of numbers missing, or of text."""
    return [values.spell(cell) for cell in cells if cell is not None and lowest <= cell <= highest]


def _with_missing_set_apart(declared: LabelSet) -> ValueLabels:
    """A code is missing if the file says so, or if its label does."""
    label_of_code = {}
    missing = dict.fromkeys(declared.missing, "")
    labels = declared.label_of_code.values()
    are_abbreviations = sum(len(label) == 2 and label.isupper() for label in labels) > max(len(labels) / 2, 2)
    for code, label in declared.label_of_code.items():
        if code in missing or meanings.says_no_answer(label, code, among_abbreviations=are_abbreviations):
            missing[code] = label
        else:
            label_of_code[code] = label.strip()
    return ValueLabels(label_of_code, missing)


def code_and_label(code: str, label: str) -> str:
    """For a message."""
    if label in ("", code):
        return code
    return f"{code} = {label}"


def has_missing_label(table: Table, index: int, tally: Tally) -> Array:
    """For each of the column's distinct cells."""
    codes = values.coded_column(table, index).dictionary
    if index not in table.labels:
        return np.zeros(len(codes), bool)
    missing = table.labels[index].missing
    is_missing = np.array(pc.is_in(codes, pa.array(list(missing), pa.string())))
    if is_missing.any():
        shown = listing(code_and_label(code, missing[code]) for code in codes.filter(is_missing).to_pylist())
        tally.note(table.path, f"no answer in {table.names[index]!r}: {shown}")
    return is_missing


def labels_in_use(table: Table, index: int, is_blank: Array) -> dict[int, str]:
    """By the position of each one's code among the column's distinct cells."""
    if index not in table.labels:
        return {}
    label_of_code = table.labels[index].label_of_code
    labels = {}
    for position, code in enumerate(values.coded_column(table, index).dictionary.to_pylist()):
        if code in label_of_code and not is_blank[position]:
            labels[position] = label_of_code[code]
    return labels


def answers_by_label(
    table: Table, index: int, labels: dict[int, str], amounts: Array, is_blank: Array, tally: Tally
) -> dict[int, bool]:
    """Yes or no for each of the `labels` in use. Empty where the labels agree that 0 is no and all else is yes."""
    if not labels:
        return {}
    label_of_code = table.labels[index].label_of_code
    answers = {position: _answer(label, label_of_code.values()) for position, label in labels.items()}
    coded = values.coded_column(table, index)
    shown = listing(code_and_label(coded.dictionary[position].as_py(), label) for position, label in labels.items())
    name = table.names[index]

    if _codes_say_the_same(labels, answers, amounts, label_of_code):
        has_a_no = "0" in label_of_code or (amounts == 0).any()
        has_a_yes = any(map(meanings.says_yes, label_of_code.values()))
        has_unclear_yes = any(answer is None and amounts[position] != 0 for position, answer in answers.items())
        if has_unclear_yes and (has_a_yes or (len(labels) > 1 and not has_a_no)):
            warning = f"{table.path}: column {name!r} has {shown}, and all but 0 count as yes. Choose with `values`."
            tally.warn_once(f"labels of {name}", warning)
        return {}

    if None in answers.values():
        raise NetformError(f"{table.path}: column {name!r} has {shown}. List the `values` that count as yes.")
    has_no_label = ~is_blank & ~np.isin(np.arange(len(is_blank)), list(labels))
    values.refuse(table, index, coded, has_no_label, "has no label, unlike yes and no. List it under `missing`.")
    tally.note(table.path, f"yes and no in {name!r} go by the labels {shown}")
    return {position: bool(answer) for position, answer in answers.items()}


def _answer(label: str, every_label: Collection[str]) -> bool | None:
    """What a label says, beside the others of its column. None if that is not clear."""
    if meanings.says_yes(label):
        return True
    if meanings.says_no(label):
        return False
    others = [other for other in every_label if other != label]
    if meanings.denies(label):
        if any(meanings.is_denial_of(label, other) for other in others):
            return False
        # Beside Yes alone it is the no. Beside Yes and No it is something else, such as 'Not interviewed'.
        return False if others and all(map(meanings.says_yes, others)) else None
    stands_against_a_no = len(others) == 1 and (meanings.says_no(others[0]) or meanings.is_denial_of(others[0], label))
    return True if stands_against_a_no else None


def _codes_say_the_same(
    labels: dict[int, str], answers: dict[int, bool | None], amounts: Array, label_of_code: dict[str, str]
) -> bool:
    for position, answer in answers.items():
        amount = amounts[position]
        if np.isnan(amount):  # the code is text, as in an R factor
            return False
        if answer is not None and answer != (amount != 0):
            return False
        may_be_the_no = answer is None and meanings.denies(labels[position]) and "0" not in label_of_code
        if may_be_the_no:
            return False
    return True


def refuse_no_above_threshold(table: Table, index: int, labels: dict[int, str], is_yes: Array) -> None:
    for position, label in labels.items():
        if is_yes[position] and meanings.says_no(label):
            raise NetformError(
                f"{table.path}: in column {table.names[index]!r}, the code of {label!r} reaches the `threshold`. "
                "List the `values` that count as yes."
            )
