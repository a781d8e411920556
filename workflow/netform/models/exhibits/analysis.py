"""All of one analysis's tables and figures."""

from collections.abc import Iterator
from importlib import import_module

from netform.content.exhibit import Exhibit
from netform.models.exhibits.column import Column
from netform.models.exhibits.main_tables import analysis_exhibit
from netform.models.exhibits.stored import Results, stored_hypotheses
from netform.models.exhibits.terms import shown_terms, term_label, terms_in
from netform.models.fitting.status import OK, SET_IDENTIFIED
from netform.models.settings import Analysis


def analysis_exhibits(analysis: Analysis, results: Results) -> Iterator[Exhibit]:
    hypotheses = stored_hypotheses(results.estimates) if analysis.has_hypotheses else []
    column = Column(analysis.heading, results.coefficients(), results.summary(), results.notes, hypotheses)
    yield analysis_exhibit(results.name, column, analysis)

    rows = [row for term in shown_terms(terms_in([column]), analysis) if (row := column.coefficient(term))]
    if any(row.status in (OK, SET_IDENTIFIED) for row in rows):
        from netform.models.exhibits.coefficients import coefficient_figure  # matplotlib is slow to import

        figure = coefficient_figure(rows, [term_label(row.term, analysis) for row in rows])
        caption = " ".join(["Estimates and 95% intervals.", *results.notes])
        yield Exhibit("coefficients", caption, figure, is_prominent=True)
    if analysis.is_fitted_by_value:
        from netform.models.exhibits.by_value import by_value_exhibits

        yield from by_value_exhibits(analysis, results)
    if analysis.exhibits:
        yield from import_module(analysis.exhibits).exhibits(analysis, results)
