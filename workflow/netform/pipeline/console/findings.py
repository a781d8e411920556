"""An analysis's estimates, and what reading a dataset understood, dropped and doubted, as lines for the console."""

import math
from collections.abc import Collection
from pathlib import Path

from netform.base.storage import Folder
from netform.content.cells import count, interval, p_value_text, significant, words
from netform.content.concerns import Kind
from netform.content.intake import Intake
from netform.content.outline import ChapterOutline
from netform.models.exhibits.stored import Coefficient, stored_hypotheses
from netform.models.exhibits.terms import label_of_interaction
from netform.models.fitting.status import OK
from netform.models.fitting.summary import FitSummary, Hypothesis
from netform.models.settings import Analysis
from netform.rendering.index import Index
from netform.study.history import last_changes
from netform.study.layout import RESULTS

_MOST_TERMS = 20
_MOST_FILES = 12  # of one kind
_ESTIMATE_WIDTH = 10
_SIZES = ("networks", "agents", "links", "stable_dyads", "clusters")  # the counts of a sample that a heading shows


def estimate_lines(name: str, analysis: Analysis, up_to_date: Collection[Path]) -> list[str]:
    folder = Folder(RESULTS / "estimates" / name)
    rows = folder.rows("coefficients.parquet", Coefficient)
    fit = folder.json("fit.json", FitSummary)
    lines = ["", _heading(name, analysis, fit), *_term_lines(rows[:_MOST_TERMS], analysis)]
    if len(rows) > _MOST_TERMS:
        lines.append(f"  and {len(rows) - _MOST_TERMS} more terms")
    if folder.path / "hypotheses.parquet" in up_to_date:
        lines += [f"  Test {row.name}: {_verdict(row, analysis.digits)}" for row in stored_hypotheses(folder)]
    by_value = RESULTS / "tables" / f"by_{name}.tex"
    if by_value in up_to_date:
        lines.append(f"  The fits by value are in {by_value}.")
    lines += [f"  Note: {warning}" for warning in fit.warnings]
    return lines


def intake_lines(dataset: str) -> list[str]:
    intake = Folder(RESULTS / "panels" / dataset).json("intake.json", Intake)
    lines = []
    for kind, file in intake.files.items():
        understood = [each for each in intake.understood if each.kind == kind]
        lines += [f"netform: read {each.line}" for each in understood[:_MOST_FILES]]
        if len(understood) > _MOST_FILES:
            further = len(understood) - _MOST_FILES
            lines.append(f"netform: and {further:,} more of {kind}; see {RESULTS / 'panels' / dataset}/intake.json.")
        if file.rows_dropped:
            lines.append(f"netform: dataset {dataset!r}: dropped {file.dropped_in_words(kind)}.")
    lines += [f"netform: warning: {warning}" for warning in intake.warnings]
    return lines


def misfit_lines(chapter: ChapterOutline) -> list[str]:
    """What an analysis's further tables have found. The concerns of its main one are the fit's own warnings."""
    _, *further = Folder(RESULTS).json(chapter.index, Index).exhibits
    return [f"  Note: {each.text}" for exhibit in further for each in exhibit.concerns if each.kind == Kind.POOR_FIT]


def layout_lines(chapter: ChapterOutline) -> list[str]:
    exhibits = Folder(RESULTS).json(chapter.index, Index).exhibits
    concerns = [each for exhibit in exhibits for each in exhibit.concerns if each.kind == Kind.LAYOUT]
    return [f"netform: warning: {chapter.key.replace('/', '.')}: {each.text}" for each in concerns]


def update_lines(suffix: str) -> list[str]:
    changes = last_changes(suffix)
    if changes is None:
        return []
    return [f"netform: since the last update of the data: {' '.join(changes.summary())}".replace("−", "-")]


def _heading(name: str, analysis: Analysis, fit: FitSummary) -> str:
    heading = f"{name}: {analysis.heading}"
    sizes = [f"{words(size).lower()}: {count(fit.sample[size])}" for size in _SIZES if size in fit.sample]
    if sizes:
        heading += f" ({', '.join(sizes)})"
    return heading


def _term_lines(rows: list[Coefficient], analysis: Analysis) -> list[str]:
    labels = [label_of_interaction(row.term, analysis) or analysis.labels.get(row.term, row.term) for row in rows]
    width = max(map(len, labels), default=0)
    lines = []
    for label, row in zip(labels, rows, strict=True):
        figures = _figures(row, analysis.digits).replace("−", "-")
        lines.append(f"  {label.ljust(width)}  {figures}")
    return lines


def _verdict(row: Hypothesis, digits: int) -> str:
    if row.status != OK:
        return row.note
    if math.isnan(row.statistic):
        return f"{row.restriction} is in {interval(row.ci_low, row.ci_high, digits)}".replace("−", "-")
    return f"p-value {p_value_text(row.p_value)}"


def _figures(row: Coefficient, digits: int) -> str:
    if row.identified_set:
        return interval(*row.identified_set, digits)
    if row.status != OK:
        return f"{row.status_in_words}: {row.note}"
    if not math.isfinite(row.std_error):
        return significant(row.estimate, digits).rjust(_ESTIMATE_WIDTH)
    estimate = significant(row.estimate, digits, scale=row.std_error)
    return f"{estimate.rjust(_ESTIMATE_WIDTH)}  ({significant(row.std_error, digits)})"
