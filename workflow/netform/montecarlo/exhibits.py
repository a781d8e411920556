"""An experiment's tables, and its numbers for the text."""

import string
from collections.abc import Iterator

import pandas as pd

from netform.base.storage import Folder
from netform.content.cells import count, fixed, significant, words
from netform.content.exhibit import Exhibit, Quoted, quoted
from netform.content.marked import joined
from netform.content.settings import Layout
from netform.content.table import Section, Table
from netform.models.exhibits.terms import term_label
from netform.models.settings import Design

_FIGURES = {
    "mean": "Mean",
    "median": "Median",
    "sd": "Standard deviation",
    "mean_std_error": "Mean standard error",
    "coverage_95": "Coverage of 95% interval",
    "coverage_90": "Coverage of 90% interval",
}
_COMPACT = {
    "truth": "Truth",
    "mean": "Mean",
    "sd": "S.d.",
    "mean_std_error": "Mean s.e.",
    "coverage_95": "Cover 95%",
    "coverage_90": "Cover 90%",
}
_MOST_SECTIONS = 4  # of eight lines each, which fill a page
_MOST_DECIMALS = 4
_REASONS = {
    "six_dyads": "The published figure appears to come from code that lists one of a tetrad's six dyads twice.",
    "isolates": "We drop agents without links, whose effects are infinite, before fitting.",
}


def experiment_exhibits(name: str, design: Design, results: Folder) -> Iterator[Exhibit]:
    case_name = words(design.case_key.replace("cases", "case"))
    summary = results.frame("summary.parquet")
    numbers = list(_numbers(name, summary))
    if summary["estimator"].nunique() > 1:  # the correction with raw W is run only to replicate the slides
        summary = summary[summary["estimator"] != "joint_mle_raw_correction"]
    yield Exhibit("monte_carlo", "Sampling properties", monte_carlo_table(summary, case_name, design), numbers=numbers)
    networks = simulated_networks_table(results.frame("statistics.parquet"), case_name)
    yield Exhibit("simulated_networks", "The simulated networks", networks)
    for case, figures in results.frame("replication.parquet").groupby("case", sort=False):
        paper = figures["source"].iloc[0].partition(",")[0]
        caption = f"Replication of {paper}: {case_name.lower()} {case}"
        yield Exhibit(f"replication_{case}", caption, replication_table(figures))


def _numbers(name: str, summary: pd.DataFrame) -> Iterator[Quoted]:
    figures = summary.columns.drop(["case", "estimator", "term"])
    for row in summary.to_dict("records"):
        for figure in figures:
            yield quoted(["monte_carlo", name, row["case"], row["estimator"], row["term"], figure], row[figure])


def monte_carlo_table(summary: pd.DataFrame, case_name: str, layout: Layout) -> Table:
    notes = [
        f"Simulated data; {summary['replications'].max():,} replications of each case. "
        "Figures are over the fits that did not fail.",
        layout.note or "",
    ]
    if summary.groupby(["estimator", "term"]).ngroups <= _MOST_SECTIONS:
        return _cases_in_columns(summary, case_name, layout, notes)
    return _terms_in_rows(summary, case_name, layout, notes)


def _cases_in_columns(summary: pd.DataFrame, case_name: str, layout: Layout, notes: list[str]) -> Table:
    cases = list(summary["case"].unique())
    sections = []
    for (estimator, term), own in summary.groupby(["estimator", "term"], sort=False):
        by_case = own.set_index("case").reindex(cases)
        rows = [[label, *(fixed(value, layout.digits) for value in by_case[key])] for key, label in _FIGURES.items()]
        rows.append(["Failed fits", *map(count, by_case["failures"])])
        title = joined([f"{words(estimator)}: ", term_label(term, layout), f" = {own['truth'].iloc[0]:.4g}"])
        sections.append(Section(rows, title))
    return Table([[case_name, *cases]], sections, notes)


def _terms_in_rows(summary: pd.DataFrame, case_name: str, layout: Layout, notes: list[str]) -> Table:
    sections = []
    for (case, estimator), own in summary.groupby(["case", "estimator"], sort=False):
        rows = []
        for row in own.to_dict("records"):
            figures = [fixed(row[key], layout.digits) for key in _COMPACT]
            rows.append([term_label(row["term"], layout), *figures, count(row["failures"])])
        sections.append(Section(rows, f"{case_name} {case}: {words(estimator)}"))
    return Table([["", *_COMPACT.values(), "Failed"]], sections, notes)


def simulated_networks_table(statistics: pd.DataFrame, case_name: str) -> Table:
    cases = list(statistics["case"].unique())
    rows = []
    for name, own in statistics.groupby("statistic", sort=False):
        means = own.set_index("case")["mean"].reindex(cases)
        rows.append([words(str(name)), *map(significant, means)])
    return Table([[case_name, *cases]], [Section(rows)], ["Simulated data; means over the replications."])


def replication_table(figures: pd.DataFrame) -> Table:
    reasons = [reason for reason in figures.loc[figures["verdict"] == "differs", "known_reason"].unique() if reason]
    marks = {reason: f"({letter})" for reason, letter in zip(reasons, string.ascii_lowercase, strict=False)}
    sections = []
    for (estimator, term), own in figures.groupby(["estimator", "term"], sort=False):
        title = f"{words(estimator)}: {term_label(term, Layout())}" if estimator else "The networks"
        sections.append(Section([_replication_row(row, marks) for _, row in own.iterrows()], title))
    method = (
        f"Published figures are from {'; '.join(figures['source'].unique())}. "
        f"Ours are from {figures['our_replications'].max():,} simulated replications. "
        "Two figures agree if they are within three simulation standard errors of their difference, plus rounding."
    )
    notes = [method, *(f"{mark} {_REASONS[reason]}" for reason, mark in marks.items())]
    return Table([["", "Published", "Ours", "Simulation s.e.", "Verdict"]], sections, notes)


def _replication_row(row: pd.Series, marks: dict[str, str]) -> list[str]:
    decimals = len(row["published"].partition(".")[2])
    our_decimals = min(decimals + 1, _MOST_DECIMALS)
    verdict = row["verdict"]
    if verdict == "differs" and row["known_reason"]:
        verdict += " " + marks[row["known_reason"]]
    return [
        _FIGURES.get(row["figure"], words(row["figure"])),
        fixed(float(row["published"]), decimals),
        fixed(row["ours"], our_decimals),
        fixed(row["simulation_error"], our_decimals),
        verdict,
    ]
