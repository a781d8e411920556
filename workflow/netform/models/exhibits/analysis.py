"""All of one analysis's tables and figures, and its numbers for the text."""

from collections.abc import Iterator
from importlib import import_module

from netform.content.exhibit import Exhibit, Quoted
from netform.models.exhibits.estimates import Column, analysis_exhibit, term_label
from netform.models.exhibits.numbers import numbers_of
from netform.models.exhibits.stored import Results, stored_hypotheses
from netform.models.fitting.status import OK, SET_IDENTIFIED
from netform.models.settings import Analysis


def analysis_exhibits(analysis: Analysis, results: Results) -> Iterator[Exhibit]:
    column = _column_of(analysis, results)
    yield analysis_exhibit(column, analysis)
    if any(row.status in (OK, SET_IDENTIFIED) for row in column.coefficients):
        from netform.models.exhibits.coefficients import coefficient_figure  # matplotlib is slow to import

        labels = [term_label(row.term, analysis) for row in column.coefficients]
        caption = " ".join(["Estimates and 95% intervals.", *results.notes])
        yield Exhibit("coefficients", caption, coefficient_figure(column.coefficients, labels))
    if analysis.is_fitted_by_value:
        from netform.models.exhibits.by_value import by_value_exhibits

        yield from by_value_exhibits(analysis, results)
    if analysis.exhibits:
        yield from import_module(analysis.exhibits).exhibits(analysis, results)


def analysis_numbers(name: str, analysis: Analysis, results: Results) -> Iterator[Quoted]:
    yield from numbers_of(["analysis", name], _column_of(analysis, results), analysis)
    if analysis.is_fitted_by_value:
        from netform.models.exhibits.by_value import by_value_numbers

        yield from by_value_numbers(name, analysis, results)


def _column_of(analysis: Analysis, results: Results) -> Column:
    hypotheses = stored_hypotheses(results.estimates) if analysis.has_hypotheses else []
    return Column(analysis.heading, results.coefficients(), results.summary(), results.notes, hypotheses)
