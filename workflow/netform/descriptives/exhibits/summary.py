"""The table of descriptives: networks in columns when few, in rows when more, and summarised when many."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from netform.content.cells import count, fixed, significant
from netform.content.table import Section, Table

_STATISTICS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "nodes": ("Nodes", count),
    "links": ("Links", count),
    "density": ("Density", significant),
    "mean_degree": ("Mean degree", partial(fixed, decimals=2)),
    "sd_degree": ("S.d. of degree", partial(fixed, decimals=2)),
    "transitivity": ("Transitivity", fixed),
    "giant_share": ("Giant share", fixed),
}
_FURTHER: dict[str, tuple[str, Callable[[Any], str]]] = {
    "sd_in_degree": ("S.d. of in-degree", partial(fixed, decimals=2)),
    "reciprocity": ("Reciprocity", fixed),
    "isolates": ("Isolates", count),
    "components": ("Components", count),
    "mean_distance": ("Mean distance in giant", partial(fixed, decimals=2)),
    "harmonic_distance": ("Harmonic mean distance", partial(fixed, decimals=2)),
    "diameter": ("Longest finite distance", count),
}
_MOST_COLUMNS, _MOST_ROWS = 4, 30


def descriptives_table(summary: pd.DataFrame, title: str, notes: list[str]) -> Table:
    keys = [key for key in ("group", "wave") if summary[key].nunique() > 1]
    names = [", ".join(str(row[key]) for key in keys) or title for row in summary.to_dict("records")]
    notes = [*notes, "Giant share is the share of nodes in the largest component."]
    statistics = _STATISTICS | {key: entry for key, entry in _FURTHER.items() if key in summary}
    if "reciprocity" in summary:
        notes.append("Degrees are out-degrees; transitivity, components and distances ignore direction.")
    if unobserved := int(summary["unobserved_pairs"].sum()):
        notes.append(
            f"Density leaves out {unobserved:,} unobserved pairs; the other figures count the links that were seen."
        )
    stub = ", ".join(keys).capitalize()
    if len(summary) <= _MOST_COLUMNS:
        rows = [[label, *map(show, summary[key])] for key, (label, show) in statistics.items()]
        return Table([[stub, *names]], [Section(rows)], notes)
    if len(summary) <= _MOST_ROWS:
        columns = [map(show, summary[key]) for key, (_, show) in _STATISTICS.items()]
        header = [stub, *(label for label, _ in _STATISTICS.values())]
        return Table([header], [Section([list(row) for row in zip(names, *columns, strict=True)])], notes)
    levels = {"Minimum": 0, "Lower quartile": 0.25, "Median": 0.5, "Upper quartile": 0.75, "Maximum": 1}
    rows = [
        [label, *map(show, summary[key].quantile(list(levels.values())))] for key, (label, show) in statistics.items()
    ]
    totals = f"Over {len(summary):,} networks, with {summary['links'].sum():,} links in all."
    return Table([["", *levels]], [Section(rows)], [totals, *notes])


def turnover_table(turnover: pd.DataFrame, notes: list[str]) -> Table:
    """Summed over groups; over long panels, over runs of waves too."""
    counts = ["formed", "kept", "dissolved"]
    totals = turnover.groupby(["from_wave", "to_wave"], sort=pd.api.types.is_numeric_dtype(turnover["to_wave"]))[
        counts
    ].sum()
    run, rows = -(-len(totals) // _MOST_ROWS), []
    for start in range(0, len(totals), run):
        part = totals.iloc[start : start + run]
        sums = part.sum()
        rows.append(
            [
                f"{part.index[0][0]} to {part.index[-1][1]}",
                *map(count, sums),
                fixed(sums["kept"] / (sums.sum() or float("nan"))),
            ]
        )
    notes = [*notes, "Among pairs observed in both of two consecutive waves. The Jaccard index is the share kept."]
    return Table(
        [["Waves", "Formed", "Kept", "Dissolved", "Jaccard"]],
        [Section(rows)],
        notes + [f"Each row sums {run} transitions."] * (run > 1),
    )
