"""The rows of a table of estimates that test hypotheses."""

import itertools
import math
from collections.abc import Sequence

from netform.content.cells import Number, decimals_of_a_row, fixed, in_a_row, p_value_text
from netform.content.marked import joined
from netform.content.settings import EstimatesLayout
from netform.models.exhibits.column import Column
from netform.models.fitting.status import OK
from netform.models.fitting.summary import Hypothesis


def hypothesis_rows(columns: Sequence[Column], layout: EstimatesLayout) -> list[list[str]]:
    rows = []
    for label, by_column in hypothesis_lines(columns, layout).items():
        for number, line in enumerate(itertools.zip_longest(*by_column, fillvalue="")):
            rows.append([label if number == 0 else "", *line])
    return rows


def hypothesis_lines(columns: Sequence[Column], layout: EstimatesLayout) -> dict[str, list[list[str]]]:
    """By its label, each hypothesis's lines in each column."""
    by_column = [_by_label(column, layout) for column in columns]
    lines = {}
    for label in dict.fromkeys(label for own in by_column for label in own):
        rows = [own.get(label) for own in by_column]
        decimals = decimals_of_a_row([row.std_error for row in rows if row], layout.digits, layout.decimals)
        lines[label] = [_lines(row, decimals, layout.digits) if row else [] for row in rows]
    return lines


def _by_label(column: Column, layout: EstimatesLayout) -> dict[str, Hypothesis]:
    by_label = {}
    for row in column.hypotheses:
        label = layout.label_of(row.name)
        if sum(other.name == row.name for other in column.hypotheses) > 1:
            label = joined([label, row.restriction], ": ")
        by_label[label] = row
    return by_label


def _lines(row: Hypothesis, decimals: int, digits: int) -> list[str]:
    """A single restriction's difference and its error, and then the test."""

    def text(value: float) -> str:
        return in_a_row(value, decimals, digits, row.std_error)

    if row.status != OK:
        return [row.status.replace("_", " ")]
    if row.is_of_a_posterior:
        return [text(row.estimate), f"[{text(row.ci_low)}, {text(row.ci_high)}]"]
    lines = []
    if row.is_a_single_restriction:
        lines += [text(row.estimate), Number(f"({text(row.std_error)})")]
    if math.isnan(row.df_denominator):
        lines.append(f"χ²({row.df}) = {fixed(row.statistic, 2)}")
    else:
        lines.append(f"F({row.df}, {row.df_denominator:.0f}) = {fixed(row.statistic / row.df, 2)}")
    p_value = p_value_text(row.p_value)
    lines.append(f"p {p_value}" if p_value.startswith("<") else f"p = {p_value}")
    return lines
