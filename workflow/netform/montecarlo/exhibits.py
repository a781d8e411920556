"""Tables of Monte Carlo results, one case to a column."""

from collections.abc import Iterator

import pandas as pd

from netform.base.storage import Folder
from netform.content.settings import Layout
from netform.content.table import Section, Table, count, fixed, significant, words
from netform.models.exhibits.estimates import term_label
from netform.models.settings import Design
from netform.rendering.files import Exhibit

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
_MOST_SECTIONS = 4
_REASONS = {
    "six_dyads": "The published figure appears to come from code that lists one of a tetrad's six dyads twice.",
    "isolates": "We drop agents without links, whose effects are infinite, before fitting.",
}


def monte_carlo_table(summary: pd.DataFrame, case_name: str, layout: Layout) -> Table:
    cases, sections = list(summary["case"].unique()), []
    notes = [
        f"Simulated data; {summary['replications'].max():,} replications of each case. "
        "Figures are over the fits that did not fail."
    ]
    notes.append(layout.note or "")
    groups = summary.groupby(["estimator", "term"], sort=False)
    if groups.ngroups <= _MOST_SECTIONS:
        for _, group in groups:
            first, by_case = group.iloc[0], group.set_index("case").reindex(cases)
            rows = [
                [label, *(fixed(value, layout.digits) for value in by_case[key])] for key, label in _FIGURES.items()
            ]
            rows.append(["Failed fits", *map(count, by_case["failures"])])
            term = term_label(first["term"], layout)
            sections.append(Section(rows, f"{words(first['estimator'])}: {term} = {first['truth']:.4g}"))
        return Table([[case_name, *cases]], sections, notes)
    for _, group in summary.groupby(["case", "estimator"], sort=False):
        rows = [
            [
                term_label(row["term"], layout),
                *(fixed(row[key], layout.digits) for key in _COMPACT),
                count(row["failures"]),
            ]
            for row in group.to_dict("records")
        ]
        sections.append(Section(rows, f"{case_name} {group['case'].iloc[0]}: {words(group['estimator'].iloc[0])}"))
    return Table([["", *_COMPACT.values(), "Failed"]], sections, notes)


def simulated_networks_table(statistics: pd.DataFrame, case_name: str) -> Table:
    cases = list(statistics["case"].unique())
    rows = [
        [words(str(name)), *map(significant, group.set_index("case")["mean"].reindex(cases))]
        for name, group in statistics.groupby("statistic", sort=False)
    ]
    return Table([[case_name, *cases]], [Section(rows)], ["Simulated data; means over the replications."])


def replication_table(figures: pd.DataFrame) -> Table:
    reasons = [reason for reason in figures.loc[figures["verdict"] == "differs", "known_reason"].unique() if reason]
    marks, sections = {reason: f"({chr(ord('a') + place)})" for place, reason in enumerate(reasons)}, []
    for _, group in figures.groupby(["estimator", "term"], sort=False):
        rows, first = [], group.iloc[0]
        for row in group.itertuples():
            decimals = len(row.published.partition(".")[2])
            ours = [fixed(value, min(decimals + 1, 4)) for value in (row.ours, row.simulation_error)]
            verdict = f"{row.verdict} {marks.get(row.known_reason, '') * (row.verdict == 'differs')}".strip()
            rows.append(
                [_FIGURES.get(row.figure, words(row.figure)), fixed(float(row.published), decimals), *ours, verdict]
            )
        sections.append(
            Section(
                rows,
                f"{words(first['estimator'])}: {term_label(first['term'], Layout())}"
                if first["estimator"]
                else "The networks",
            )
        )
    notes = [
        f"Published figures are from {'; '.join(figures['source'].unique())}. "
        f"Ours are from {figures['our_replications'].max():,} "
        "simulated replications. Two figures agree if they are within three simulation standard errors of their "
        "difference, plus rounding.",
        *(f"{mark} {_REASONS[reason]}" for reason, mark in marks.items()),
    ]
    return Table([["", "Published", "Ours", "Simulation s.e.", "Verdict"]], sections, notes)


def experiment_exhibits(design: Design, results: Folder) -> Iterator[Exhibit]:
    case_name = words(design.case_key.replace("cases", "case"))
    summary = results["summary.parquet"]
    # The raw-W correction is run only to replicate the slides.
    shown = summary[(summary["estimator"] != "joint_mle_raw_correction") | (summary["estimator"].nunique() == 1)]
    yield Exhibit("monte_carlo", "Sampling properties", monte_carlo_table(shown, case_name, design))
    yield Exhibit(
        "simulated_networks",
        "The simulated networks",
        simulated_networks_table(results["statistics.parquet"], case_name),
    )
    for case, figures in results["replication.parquet"].groupby("case", sort=False):
        caption = f"Replication of {figures['source'].iloc[0].partition(',')[0]}: {case_name.lower()} {case}"
        yield Exhibit(f"replication_{case}", caption, replication_table(figures))
