"""Tables of estimates, one analysis to a column."""

import importlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from netform.base.storage import Row
from netform.content.settings import Layout
from netform.content.table import Number, Section, Table, count, interval, significant, words
from netform.models.exhibits.stored import Results
from netform.models.settings import Analysis
from netform.rendering.files import Exhibit

_CRITICAL_VALUES = (1.6448536269514722, 1.959963984540054, 2.5758293035489004)
_STARS = "Stars mark significance at 10% (*), 5% (**) and 1% (***)."
# Names that netform chose. Every other term is shown as the user spelt it.
_OWN_TERMS = {
    "intercept",
    "state_dependence",
    "transitivity",
    "own_link",
    "other_dyads_changed",
    "other_links",
    "alter_degree",
    "alter_degree_sq",
    "distance_2",
    "distance_3",
    "alpha",
    "gamma",
    "triangles",
    "assortativity",
    "giant_share",
    "mean_distance",
    "harmonic_distance",
    "diameter",
    "components",
}


@dataclass(frozen=True)
class Column:
    title: str
    coefficients: Sequence[Row]
    fit: dict[str, Any]
    notes: Sequence[str] = ()


def term_label(term: str, layout: Layout) -> str:
    return layout.labels.get(term, words(term) if term in _OWN_TERMS else term)


def _cells(row: Row, layout: Layout) -> tuple[str, str, str]:
    """The estimate, its standard error, and its profile interval."""
    if not row:
        return "", "", ""
    if row["status"] == "set_identified":
        region = "" if math.isnan(row["ci_low"]) else "95%: " + interval(row["ci_low"], row["ci_high"], layout.digits)
        return interval(row["set_low"], row["set_high"], layout.digits), region, ""
    bounds = row.get("profile_low", math.nan), row.get("profile_high", math.nan)
    profile = "" if math.isnan(bounds[0]) else interval(*bounds, layout.digits)
    if row["status"] != "ok":
        return row["status"].replace("_", " "), "", profile
    estimate, error = row["estimate"], row["std_error"]
    if not math.isfinite(error):
        return significant(estimate, layout.digits), "", profile
    stars = "*" * sum(abs(estimate) > value * error for value in _CRITICAL_VALUES) if layout.stars else ""
    return (
        Number(significant(estimate, layout.digits, error) + stars),
        Number(f"({significant(error, layout.digits)})"),
        profile,
    )


def _by_column(remarks: dict[str, list[str]]) -> list[str]:
    """Each remark once, after the numbers of the columns that it concerns unless it concerns them all."""
    columns: dict[str, list[str]] = {}
    for number, own in remarks.items():
        for remark in own:
            columns.setdefault(remark, []).append(number)
    return [
        remark if len(numbers) == len(remarks) else f"{', '.join(numbers)}: {remark}"
        for remark, numbers in columns.items()
    ]


def remarks_on(column: Column, layout: Layout) -> list[str]:
    """Why a term has no number, and the fit's warnings."""
    causes: dict[str, list[str]] = {}
    for row in column.coefficients:
        if row["status"] != "ok":
            causes.setdefault(row["note"], []).append(term_label(row["term"], layout))
    return [f"{', '.join(terms)}: {cause}." for cause, terms in causes.items()] + column.fit["warnings"]


def estimates_table(columns: Sequence[Column], layout: Layout) -> Table:
    by_term = [{row["term"]: row for row in column.coefficients} for column in columns]
    rows, has_intervals = [], False
    for term in dict.fromkeys(term for found in by_term for term in found):
        estimates, *below = zip(*(_cells(found.get(term, {}), layout) for found in by_term), strict=True)
        rows += [[term_label(term, layout), *estimates], *(["", *cells] for cells in below if any(cells))]
        has_intervals |= any(below[1])
    samples = [column.fit["sample"] for column in columns]
    sizes = [
        [layout.labels.get(key, words(key)), *(count(sample[key]) if key in sample else "" for sample in samples)]
        for key in dict.fromkeys(key for sample in samples for key in sample)
    ]
    numbered = {f"({position + 1})": column for position, column in enumerate(columns)}
    methods = {
        number: [f"Standard errors in parentheses: {method}."] if (method := column.fit.get("standard_errors")) else []
        for number, column in numbered.items()
    }
    notes = [
        *_by_column({number: list(column.notes) for number, column in numbered.items()}),
        *_by_column(methods),
        *["95% profile-likelihood intervals in brackets."] * has_intervals,
        *[_STARS] * layout.stars,
        *_by_column({number: remarks_on(column, layout) for number, column in numbered.items()}),
        layout.note or "",
    ]
    header = [["", *numbered]] * (len(columns) > 1) + [["", *(column.title for column in columns)]]
    return Table(header, [Section(rows), Section(sizes)], notes)


def comparison_exhibit(columns: Sequence[Column], layout: Layout) -> Exhibit:
    return Exhibit("comparison", layout.label or "Estimates side by side", estimates_table(columns, layout))


def analysis_exhibit(column: Column, layout: Layout) -> Exhibit:
    return Exhibit("estimates", column.title, estimates_table([column], layout), remarks_on(column, layout))


def analysis_exhibits(analysis: Analysis, results: Results) -> Iterator[Exhibit]:
    column = Column(
        analysis.heading, results.estimates.rows("coefficients.parquet"), results.estimates["fit.json"], results.notes
    )
    yield analysis_exhibit(column, analysis)
    if any(row["status"] in ("ok", "set_identified") for row in column.coefficients):
        from netform.models.exhibits.coefficients import coefficient_figure  # matplotlib is slow to import

        labels = [term_label(row["term"], analysis) for row in column.coefficients]
        yield Exhibit(
            "coefficients",
            " ".join(["Estimates and 95% intervals.", *results.notes]),
            coefficient_figure(column.coefficients, labels),
        )
    if analysis.exhibits:
        yield from importlib.import_module(analysis.exhibits).exhibits(analysis, results)
