"""Tables of estimates, one analysis to a column."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from netform.content.cells import Number, count, fixed, interval, p_value_text, significant, words
from netform.content.exhibit import Exhibit
from netform.content.settings import Layout
from netform.content.table import Section, Table
from netform.models.exhibits.stored import Coefficient
from netform.models.fitting.status import OK
from netform.models.fitting.summary import FitSummary, Hypothesis

_SIZES_OF_STARS = (0.10, 0.05, 0.01)
_STARS = "Stars mark significance at 10% (*), 5% (**) and 1% (***)."
_LARGEST_LOG_ODDS = 700  # whose exponential is a double
_INTERACTED = ("state_dependence", "transitivity", "reciprocity")  # they need no label of the user's
_CALL_OR_LEVEL = re.compile(r"\w+\(.*\)|.+\[.*\]")
_MAXIMA = {"log_likelihood": "Log likelihood", "criterion": "Criterion"}
# Names that netform chose. Every other term is shown as the user spelt it.
_OWN_TERMS = {
    "intercept",
    "state_dependence",
    "transitivity",
    "reciprocity",
    "own_link",
    "other_dyads_changed",
    "other_links",
    "alter_degree",
    "alter_degree_sq",
    "distance_2",
    "distance_3",
    "own_degree",
    "own_degree_sq",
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
    coefficients: Sequence[Coefficient]
    fit: FitSummary
    notes: Sequence[str] = ()  # on the data
    hypotheses: Sequence[Hypothesis] = ()

    def coefficient(self, term: str) -> Coefficient | None:
        return next((row for row in self.coefficients if row.term == term), None)


@dataclass(frozen=True)
class Cells:
    """What one column shows of one term, on up to three lines."""

    estimate: str = ""
    uncertainty: str = ""  # a standard error, or a set's confidence interval
    profile_interval: str = ""


def analysis_exhibit(column: Column, layout: Layout) -> Exhibit:
    return Exhibit("estimates", column.title, estimates_table([column], layout), _remarks_on(column, layout))


def comparison_exhibit(columns: Sequence[Column], layout: Layout) -> Exhibit:
    return Exhibit("comparison", layout.label or "Estimates side by side", estimates_table(columns, layout))


def estimates_table(columns: Sequence[Column], layout: Layout) -> Table:
    header = [["", *(column.title for column in columns)]]
    if len(columns) > 1:
        header.insert(0, ["", *_column_numbers(len(columns))])
    sections = [Section(_term_rows(columns, layout)), Section(_sample_rows(columns, layout))]
    for rows in (_maximum_rows(columns, layout), _hypothesis_rows(columns, layout)):
        if rows:
            sections.append(Section(rows))
    return Table(header, sections, _notes(columns, layout))


def term_label(term: str, layout: Layout) -> str:
    if term in layout.labels:
        return layout.labels[term]
    if term in _OWN_TERMS:
        return words(term)
    return label_of_interaction(term, layout) or term


def label_of_interaction(term: str, layout: Layout) -> str | None:
    """One that has no label of its own takes those of its variables, if any has one.

    A plain name without a label may be half of a column's, such as `price:usd`, and then nothing is split.
    """
    parts = term.split(":")
    if term in layout.labels or len(parts) == 1:
        return None
    unlabelled = [part for part in parts if part not in layout.labels and part not in _INTERACTED]
    if len(unlabelled) < len(parts) and (parts[0] in _INTERACTED or all(map(_CALL_OR_LEVEL.fullmatch, unlabelled))):
        return " × ".join(term_label(part, layout) for part in parts)
    return None


def as_odds_ratio(log_odds: float) -> float:
    return math.inf if log_odds > _LARGEST_LOG_ODDS else math.exp(log_odds)


def _term_rows(columns: Sequence[Column], layout: Layout) -> list[list[str]]:
    terms = dict.fromkeys(row.term for column in columns for row in column.coefficients)  # each once, in order
    rows = []
    for term in terms:
        by_column = [cells_of(column.coefficient(term), layout) for column in columns]
        rows.append([term_label(term, layout), *(cells.estimate for cells in by_column)])
        if any(cells.uncertainty for cells in by_column):
            rows.append(["", *(cells.uncertainty for cells in by_column)])
        if any(cells.profile_interval for cells in by_column):
            rows.append(["", *(cells.profile_interval for cells in by_column)])
    return rows


def cells_of(row: Coefficient | None, layout: Layout) -> Cells:
    digits = layout.digits
    if row is None:
        return Cells()
    if row.identified_set:
        region = "" if math.isnan(row.ci_low) else "95%: " + interval(row.ci_low, row.ci_high, digits)
        return Cells(interval(*row.identified_set, digits), region)
    if layout.odds_ratios:
        return _odds_ratio_cells(row, layout)
    profile = interval(*row.profile_interval, digits) if row.profile_interval else ""
    if row.status != OK:
        return Cells(row.status_in_words, profile_interval=profile)
    if not math.isfinite(row.std_error):
        return Cells(significant(row.estimate, digits), profile_interval=profile)
    estimate = significant(row.estimate, digits, scale=row.std_error)
    if layout.stars:
        estimate += _stars(row)
    return Cells(Number(estimate), Number(f"({significant(row.std_error, digits)})"), profile)


def _odds_ratio_cells(row: Coefficient, layout: Layout) -> Cells:
    """With its interval, since a ratio's distribution is too skewed for a standard error."""
    if row.status != OK:
        return Cells(row.status_in_words)
    ratio, low, high = map(as_odds_ratio, (row.estimate, row.ci_low, row.ci_high))
    # The decimals are those of the interval's width, or a ratio for each metre would be just 1.000.
    scale = (high - low) / 4 if math.isfinite(high) else None
    ends = ["∞" if math.isinf(end) else significant(end, layout.digits, scale) for end in (low, high)]
    stars = _stars(row) if layout.stars else ""
    return Cells(Number(significant(ratio, layout.digits, scale) + stars), f"[{ends[0]}, {ends[1]}]")


def _stars(row: Coefficient) -> str:
    p_value = row.p_value
    if p_value is None or math.isnan(p_value):  # a posterior or a simulation is read as though it were normal
        p_value = math.erfc(abs(row.estimate) / row.std_error / math.sqrt(2)) if row.std_error else 1.0
    return "".join("*" for size in _SIZES_OF_STARS if p_value < size)


def _sample_rows(columns: Sequence[Column], layout: Layout) -> list[list[str]]:
    samples = [column.fit.sample for column in columns]
    rows = []
    for name in dict.fromkeys(name for sample in samples for name in sample):
        counts = [count(sample[name]) if name in sample else "" for sample in samples]
        rows.append([layout.labels.get(name, words(name)), *counts])
    return rows


def _maximum_rows(columns: Sequence[Column], layout: Layout) -> list[list[str]]:
    is_shown = layout.log_likelihood
    if is_shown is None:
        is_shown = any(column.hypotheses for column in columns)
    rows = []
    for name, label in _MAXIMA.items():
        values = [column.fit.maxima().get(name) for column in columns]
        if is_shown and any(value is not None for value in values):
            rows.append(
                [layout.labels.get(name, label), *("" if value is None else fixed(value, 1) for value in values)]
            )
    return rows


def _hypothesis_rows(columns: Sequence[Column], layout: Layout) -> list[list[str]]:
    by_column = [hypothesis_cells(column, layout) for column in columns]
    rows = []
    for label in dict.fromkeys(label for cells in by_column for label in cells):
        lines = [cells.get(label, []) for cells in by_column]
        for number, line in enumerate(itertools.zip_longest(*lines, fillvalue="")):
            if any(line):
                rows.append([label if number == 0 else "", *line])
    return rows


def hypothesis_cells(column: Column, layout: Layout) -> dict[str, list[str]]:
    """By its label, each hypothesis's lines: a single restriction's difference and its error, and then the test."""
    cells = {}
    for row in column.hypotheses:
        label = layout.labels.get(row.name, row.name)
        if sum(other.name == row.name for other in column.hypotheses) > 1:
            label += f": {row.restriction}"
        if row.status != OK:
            cells[label] = [row.status.replace("_", " ")]
        elif math.isnan(row.statistic):  # a posterior
            estimate = significant(row.estimate, layout.digits, scale=row.std_error)
            cells[label] = [estimate, interval(row.ci_low, row.ci_high, layout.digits)]
        else:
            cells[label] = _test_lines(row, layout)
    return cells


def _test_lines(row: Hypothesis, layout: Layout) -> list[str]:
    if math.isnan(row.df_denominator):
        lines = [f"χ²({row.df}) = {fixed(row.statistic, 2)}"]
    else:
        lines = [f"F({row.df}, {row.df_denominator:.0f}) = {fixed(row.statistic / row.df, 2)}"]
    p_value = p_value_text(row.p_value)
    lines.append(f"p {p_value}" if p_value.startswith("<") else f"p = {p_value}")
    if math.isnan(row.estimate):
        return lines
    estimate = significant(row.estimate, layout.digits, scale=row.std_error)
    return [estimate, Number(f"({significant(row.std_error, layout.digits)})"), *lines]


def _notes(columns: Sequence[Column], layout: Layout) -> list[str]:
    notes = _each_once([column.notes for column in columns])
    notes += _each_once([_method_notes(column, layout) for column in columns])
    if not layout.odds_ratios and any(row.profile_interval for column in columns for row in column.coefficients):
        notes.append("95% profile-likelihood intervals in brackets.")
    if layout.stars:
        notes.append(_STARS)
    notes += _different_bases(columns, layout)
    notes += _each_once([_remarks_on(column, layout) for column in columns])
    notes.append(layout.note or "")
    return notes


def _method_notes(column: Column, layout: Layout) -> list[str]:
    fit = column.fit
    notes = []
    if fit.standard_errors and layout.odds_ratios:
        notes += ["Odds ratios, with 95% intervals in brackets.", f"Standard errors: {fit.standard_errors}."]
    elif fit.standard_errors:
        notes.append(f"Standard errors in parentheses: {fit.standard_errors}.")
    notes += notes_on_bases(column, layout)
    if "clusters" in fit.sample:
        informed = [
            f"{term_label(row.term, layout)}, {row.effective_clusters:.0f}"
            for row in column.coefficients
            if row.status == OK
        ]
        if informed:
            notes.append(f"Effective clusters: {'; '.join(informed)}.")
    if any(row.status == OK and math.isfinite(row.estimate) for row in column.hypotheses):
        in_log_odds = ", in log odds" if layout.odds_ratios else ""
        notes.append(f"A single restriction shows its left side less its right{in_log_odds}.")
    if any(row.status == OK and math.isnan(row.statistic) for row in column.hypotheses):
        notes.append("Its 95% posterior interval is in brackets.")
    return [*notes, *fit.notes]


def notes_on_bases(column: Column, layout: Layout) -> list[str]:
    bases = [f"{term_label(variable, layout)}, {level}" for variable, level in _bases_of(column).items()]
    return [f"Base levels: {'; '.join(bases)}."] if bases else []


def _bases_of(column: Column) -> dict[str, str]:
    """Of the categories that have indicators in this column."""
    bases = column.fit.base_levels or {}
    return {name: bases[name] for name in bases if any(f"{name}[" in row.term for row in column.coefficients)}


def _different_bases(columns: Sequence[Column], layout: Layout) -> list[str]:
    levels: dict[str, set[str]] = {}
    for column in columns:
        for variable, level in _bases_of(column).items():
            levels.setdefault(variable, set()).add(level)
    return [
        f"The base level of {term_label(variable, layout)} differs between columns, so its rows cannot be compared."
        for variable, own in levels.items()
        if len(own) > 1
    ]


def _remarks_on(column: Column, layout: Layout) -> list[str]:
    """Why a term has no number, and the fit's warnings."""
    terms_by_cause: dict[str, list[str]] = {}
    for row in column.coefficients:
        if row.status != OK:
            terms_by_cause.setdefault(row.note, []).append(term_label(row.term, layout))
    for hypothesis in column.hypotheses:
        if hypothesis.status != OK:
            terms_by_cause.setdefault(hypothesis.note, []).append(layout.labels.get(hypothesis.name, hypothesis.name))
    causes = [f"{', '.join(terms)}: {cause}." for cause, terms in terms_by_cause.items()]
    return [*causes, *column.fit.warnings]


def _each_once(remarks_by_column: Sequence[Sequence[str]]) -> list[str]:
    """Each remark after the numbers of the columns that it concerns, unless it concerns them all."""
    all_numbers = _column_numbers(len(remarks_by_column))
    numbers_by_remark: dict[str, list[str]] = {}
    for number, remarks in zip(all_numbers, remarks_by_column, strict=True):
        for remark in remarks:
            numbers_by_remark.setdefault(remark, []).append(number)
    return [
        remark if numbers == all_numbers else f"{', '.join(numbers)}: {remark}"
        for remark, numbers in numbers_by_remark.items()
    ]


def _column_numbers(columns: int) -> list[str]:
    return [f"({number})" for number in range(1, columns + 1)]
