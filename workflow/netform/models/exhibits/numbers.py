"""A fit's numbers for the text of a paper."""

import math
from collections.abc import Iterator

from netform.content.cells import fixed, p_value_text, significant
from netform.content.exhibit import Quoted, quoted
from netform.content.settings import Layout
from netform.models.exhibits.column import Column
from netform.models.exhibits.stored import Coefficient
from netform.models.exhibits.term_cells import as_odds_ratio
from netform.models.fitting.status import OK
from netform.models.fitting.summary import Hypothesis

_OF_A_TERM = (
    "estimate",
    "std_error",
    "ci_low",
    "ci_high",
    "set_low",
    "set_high",
    "p_value",
    "clustered_std_error",
    "unclustered_std_error",
    "effective_clusters",
)
_OF_A_HYPOTHESIS = ("statistic", "p_value", "estimate", "std_error", "ci_low", "ci_high")
_ODDS_RATIOS = {"estimate": "odds_ratio", "ci_low": "odds_ratio_low", "ci_high": "odds_ratio_high"}


def numbers_of(key: list[str], column: Column, layout: Layout) -> Iterator[Quoted]:
    """Each one's key starts with `key`."""
    for size, number in column.fit.sample.items():
        yield quoted([*key, size], number)
    for name, maximum in column.fit.maxima().items():
        yield Quoted([*key, name], fixed(maximum, decimals=1))
    for row in column.coefficients:
        for name in _OF_A_TERM:
            if (value := getattr(row, name)) is not None:
                yield Quoted([*key, row.term, name], _as_text(value, name, row))
        if layout.odds_ratios:
            for name, own_name in _ODDS_RATIOS.items():
                yield Quoted([*key, row.term, own_name], _as_text(as_odds_ratio(getattr(row, name)), own_name, row))
    yield from _of_hypotheses([*key, "hypothesis"], list(column.hypotheses))


def _of_hypotheses(key: list[str], rows: list[Hypothesis]) -> Iterator[Quoted]:
    """A posterior's several rows of one name are numbered from 1."""
    for name in dict.fromkeys(row.name for row in rows):
        own = [row for row in rows if row.name == name]
        for number, row in enumerate(own, start=1):
            own_key = [*key, name, str(number)] if len(own) > 1 else [*key, name]
            yield quoted([*own_key, "df"], row.df)
            if math.isfinite(row.df_denominator):
                yield Quoted([*own_key, "f_statistic"], significant(row.statistic / row.df))
            for column in _OF_A_HYPOTHESIS:
                yield Quoted([*own_key, column], _as_text(getattr(row, column), column, row))


def _as_text(value: float, column: str, row: Coefficient | Hypothesis) -> str:
    if math.isnan(value):
        return fixed(value) if row.status == OK else row.status.replace("_", " ")
    if column == "p_value":
        return p_value_text(value)
    if column == "effective_clusters":
        return fixed(value, decimals=0)
    if column == "statistic" or column in _ODDS_RATIOS.values():
        return significant(value)
    return significant(value, scale=row.std_error if row.std_error > 0 else None)
