"""Tables of Monte Carlo results, one case to a column."""

from collections.abc import Iterator

import pandas as pd

from netform.models.base import Design
from netform.reporting.exhibits import Exhibit
from netform.reporting.settings import Layout
from netform.reporting.table import Section, Table, count, fixed, significant, words
from netform.storage import Folder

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
            term = layout.labels.get(first["term"], first["term"])
            sections.append(Section(rows, f"{words(first['estimator'])}: {term} = {first['truth']:g}"))
        return Table([[case_name, *cases]], sections, notes)
    for _, group in summary.groupby(["case", "estimator"], sort=False):
        rows = [
            [
                layout.labels.get(row["term"], row["term"]),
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


def experiment_exhibits(design: Design, results: Folder) -> Iterator[Exhibit]:
    case_name = design.case_key.removesuffix("s").capitalize()
    yield Exhibit(
        "monte_carlo", "Sampling properties", monte_carlo_table(results["summary.parquet"], case_name, design)
    )
    yield Exhibit(
        "simulated_networks",
        "The simulated networks",
        simulated_networks_table(results["statistics.parquet"], case_name),
    )
