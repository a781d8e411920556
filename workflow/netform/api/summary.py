"""A result as one of statsmodels' summaries."""

import html
from collections.abc import Callable

import pandas as pd
from statsmodels.iolib.summary2 import Summary

from netform.content.cells import count, fixed, significant, words
from netform.content.settings import EstimatesLayout, Layout
from netform.models.exhibits.column import Column
from netform.models.exhibits.estimates import estimates_table
from netform.models.exhibits.hypothesis_rows import hypothesis_lines
from netform.models.exhibits.terms import term_label
from netform.models.fitting.status import OK

_DIGITS = 4


class _Summary(Summary):
    """statsmodels puts a name into HTML as it is, so the page is made from a twin whose texts are escaped."""

    for_the_web: Summary

    def as_html(self) -> str:
        return self.for_the_web.as_html()


def summary_of(column: Column, numbers: pd.DataFrame, alpha: float, layout: Layout) -> Summary:
    """`numbers` has each term's estimate, standard error, their ratio, its p-value, and its interval."""
    # A summary has every term, and no row to take the place of a note.
    layout = EstimatesLayout(digits=layout.digits, labels=layout.labels, note=layout.note, foot=["hypotheses"])
    coefficients = _coefficients(column, numbers, alpha, layout)
    summary = _Summary()
    summary.for_the_web = Summary()
    _fill(summary, column, coefficients, layout, spelt=str)
    _fill(summary.for_the_web, column, coefficients, layout, spelt=html.escape)
    return summary


def _coefficients(column: Column, numbers: pd.DataFrame, alpha: float, layout: Layout) -> pd.DataFrame:
    rows = []
    for row, (estimate, error, ratio, p_value, low, high) in zip(column.coefficients, numbers.to_numpy(), strict=True):
        scale = error if error > 0 else None
        cells = [significant(value, _DIGITS, scale) for value in (estimate, error, low, high)]
        if row.identified_set:
            cells[0] = f"[{fixed(row.identified_set[0])}, {fixed(row.identified_set[1])}]"
        elif row.status != OK:
            cells[0] = row.status_in_words
        rows.append([*cells[:2], fixed(ratio), fixed(p_value), *cells[2:]])
    letter = "t" if column.fit.clusters else "z"
    headings = ["coef", "std err", letter, f"P>|{letter}|", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
    labels = [term_label(row.term, layout) for row in column.coefficients]
    return pd.DataFrame(rows, labels, headings).map(lambda cell: cell.replace("−", "-"))


def _fill(
    summary: Summary, column: Column, table: pd.DataFrame, layout: EstimatesLayout, spelt: Callable[[str], str]
) -> None:
    facts = {f"{words(name)}:": count(size) for name, size in column.fit.sample.items()}
    facts |= {f"{words(name)}:": fixed(value, 1).replace("−", "-") for name, value in column.fit.maxima().items()}
    summary.add_title(spelt(column.title))
    if facts:
        summary.add_dict(facts)
    summary.add_df(table.rename(index=spelt, columns=spelt))
    for label, (lines,) in hypothesis_lines([column], layout).items():
        summary.add_text(spelt(f"{label}: {', '.join(lines)}"))
    for note in filter(None, estimates_table([column], layout).notes):
        summary.add_text(spelt(note.replace(" in parentheses", "")))
