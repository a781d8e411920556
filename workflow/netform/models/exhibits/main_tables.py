"""An analysis's main table and a comparison's, with all that a report takes from them."""

import math
from collections.abc import Mapping
from dataclasses import replace

from netform.content.cells import interval
from netform.content.concerns import Concern, Kind
from netform.content.exhibit import Estimate, Exhibit, Findings
from netform.content.settings import Comparison, EstimatesLayout, Layout
from netform.content.table import Section, Table
from netform.models.exhibits.column import EMPTY, Column, Panel, columns_in
from netform.models.exhibits.estimates import estimates_table, table_of_panels, unused_keys
from netform.models.exhibits.notes import concerns_of
from netform.models.exhibits.numbers import numbers_of
from netform.models.exhibits.stored import Coefficient
from netform.models.exhibits.term_cells import cells_of_a_term
from netform.models.exhibits.terms import shown_terms, term_label, terms_in

_TERMS_AT_A_GLANCE = 6
_HEADINGS = {"std_error": "S.e.", "interval": "95% interval", "p_value": "P-value", "statistic": "Over its s.e."}


def analysis_exhibit(name: str, column: Column, layout: EstimatesLayout) -> Exhibit:
    return Exhibit(
        "estimates",
        column.title,
        estimates_table([column], layout),
        concerns=concerns_of(column, layout) + [Concern(Kind.LAYOUT, text) for text in unused_keys([column], layout)],
        numbers=list(numbers_of(["analysis", name], column, layout)),
        findings=Findings(_glance(column, layout), [_estimate(row, layout) for row in column.coefficients]),
    )


def panels_of(columns: Mapping[str, Column], layout: Comparison) -> list[Panel]:
    """`columns` has the fits by their analyses' names."""
    return [
        Panel(layout.label_of(title), [replace(columns[name], name=name) if name else EMPTY for name in names])
        for title, names in layout.names_by_panel.items()
    ]


def comparison_exhibit(columns: Mapping[str, Column], layout: Comparison) -> Exhibit:
    """Its numbers are its analyses' own, which are there whatever their layout."""
    panels = panels_of(columns, layout)
    return Exhibit(
        "comparison",
        layout.label or "Estimates side by side",
        table_of_panels(panels, layout),
        concerns=[Concern(Kind.LAYOUT, text) for text in unused_keys(columns_in(panels), layout)],
        numbers=[number for name, own in columns.items() for number in numbers_of(["analysis", name], own, Layout())],
    )


def _glance(column: Column, layout: EstimatesLayout) -> Table:
    terms = shown_terms(terms_in([column]), layout)
    lines = layout.lines_beneath[:1]
    rows = []
    for term in terms[:_TERMS_AT_A_GLANCE]:
        (cells,) = cells_of_a_term([column.coefficient(term)], layout)
        rows.append([term_label(term, layout), cells.estimate, *cells.beneath[:1]])
    header = ["", "Odds ratio" if layout.odds_ratios else "Estimate", *(_HEADINGS[line] for line in lines)]
    if not any(row[-1] for row in rows):
        header, rows = header[:2], [row[:2] for row in rows]
    notes = list(column.notes)
    if len(terms) > len(rows):
        notes.append(f"These are the first {len(rows)} of {len(terms)} terms.")
    return Table([header], [Section(rows)], notes)


def _estimate(row: Coefficient, layout: Layout) -> Estimate:
    return Estimate(
        row.term,
        term_label(row.term, layout),
        interval(*row.identified_set) if row.identified_set else row.status_in_words,
        row.estimate if math.isfinite(row.estimate) else None,
        row.std_error if math.isfinite(row.std_error) else None,
    )
