"""Tables of estimates, one analysis to a column."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from netform.reporting.descriptives import SIMULATED
from netform.reporting.settings import Layout
from netform.reporting.table import Number, Section, Table, count, significant, words

_CRITICAL_VALUES = (1.6448536269514722, 1.959963984540054, 2.5758293035489004)
_STARS = "Stars mark significance at 10% (*), 5% (**) and 1% (***)."


@dataclass(frozen=True)
class Column:
    title: str
    coefficients: pd.DataFrame
    fit: dict[str, Any]
    simulated: bool = False


def _cells(row: dict[str, Any] | None, layout: Layout) -> tuple[str, str]:
    if row is None:
        return "", ""
    if row["status"] != "ok":
        return row["status"].replace("_", " "), ""
    estimate, error = row["estimate"], row["std_error"]
    if not math.isfinite(error):
        return significant(estimate, layout.digits), ""
    stars = "*" * sum(abs(estimate) > value * error for value in _CRITICAL_VALUES) if layout.stars else ""
    return Number(significant(estimate, layout.digits, error) + stars), Number(f"({significant(error, layout.digits)})")


def estimates_table(columns: Sequence[Column], layout: Layout) -> Table:
    by_term = [{row["term"]: row for row in column.coefficients.to_dict("records")} for column in columns]
    rows = []
    for term in dict.fromkeys(term for found in by_term for term in found):
        estimates, errors = zip(*(_cells(found.get(term), layout) for found in by_term), strict=True)
        rows += [[layout.labels.get(term, term), *estimates], *([["", *errors]] if any(errors) else [])]
    samples = [column.fit["sample"] for column in columns]
    sizes = [
        [layout.labels.get(key, words(key)), *(count(sample[key]) if key in sample else "" for sample in samples)]
        for key in dict.fromkeys(key for sample in samples for key in sample)
    ]
    numbers = [f"({position + 1})" for position in range(len(columns))] if len(columns) > 1 else [""]
    notes = [SIMULATED] * any(column.simulated for column in columns)
    methods = {number: column.fit.get("standard_errors") for number, column in zip(numbers, columns, strict=True)}
    if described := [f"{number} {method}".strip() for number, method in methods.items() if method]:
        notes.append(f"Standard errors in parentheses: {'; '.join(described)}.")
    notes += [_STARS] * layout.stars
    for number, column, found in zip(numbers, columns, by_term, strict=True):
        causes: dict[str, list[str]] = {}
        for term, row in found.items():
            if row["status"] != "ok":
                causes.setdefault(row["note"], []).append(layout.labels.get(term, term))
        remarks = [f"{', '.join(terms)}: {cause}." for cause, terms in causes.items()] + column.fit["warnings"]
        notes += [number, *remarks] if remarks else []
    header = [["", *numbers]] * (len(columns) > 1) + [["", *(column.title for column in columns)]]
    return Table(header, [Section(rows), Section(sizes)], [*notes, layout.note or ""])
