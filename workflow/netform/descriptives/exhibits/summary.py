"""The table of descriptives: networks in columns when few, in rows when more, and summarised when many."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from netform.content.cells import count, fixed, significant
from netform.content.table import Section, Table

# Rules of thumb for the networks that fit on a page.
_MOST_COLUMNS = 4
_MOST_ROWS = 30

_QUARTILES = {"Minimum": 0, "Lower quartile": 0.25, "Median": 0.5, "Upper quartile": 0.75, "Maximum": 1}


@dataclass(frozen=True)
class _Statistic:
    column: str  # of summary.parquet
    label: str
    show: Callable[[float], str]

    def cells(self, values: Iterable[float]) -> list[str]:
        return [self.show(value) for value in values]


_two_decimals = partial(fixed, decimals=2)
_BASIC = [
    _Statistic("nodes", "Nodes", count),
    _Statistic("links", "Links", count),
    _Statistic("density", "Density", significant),
    _Statistic("mean_degree", "Mean degree", _two_decimals),
    _Statistic("sd_degree", "S.d. of degree", _two_decimals),
    _Statistic("transitivity", "Transitivity", fixed),
    _Statistic("giant_share", "Giant share", fixed),
]
_OF_TWO_MODES = [
    _Statistic("sources", "Sources", count),
    _Statistic("targets", "Targets", count),
    _Statistic("links", "Links", count),
    _Statistic("density", "Density", significant),
    _Statistic("clustering", "Clustering", fixed),
    _Statistic("giant_share", "Giant share", fixed),
]
_FURTHER = [
    _Statistic("mean_source_degree", "Sources' mean degree", _two_decimals),
    _Statistic("sd_source_degree", "S.d. of sources' degree", _two_decimals),
    _Statistic("mean_target_degree", "Targets' mean degree", _two_decimals),
    _Statistic("sd_target_degree", "S.d. of targets' degree", _two_decimals),
    _Statistic("sd_in_degree", "S.d. of in-degree", _two_decimals),
    _Statistic("reciprocity", "Reciprocity", fixed),
    _Statistic("isolates", "Isolates", count),
    _Statistic("components", "Components", count),
    _Statistic("mean_distance", "Mean distance in giant", _two_decimals),
    _Statistic("harmonic_distance", "Harmonic mean distance", _two_decimals),
    _Statistic("diameter", "Longest finite distance", count),
]


def descriptives_table(summary: pd.DataFrame, title: str, notes: list[str]) -> Table:
    notes = notes + _own_notes(summary)
    if len(summary) <= _MOST_COLUMNS:
        return _networks_in_columns(summary, title, notes)
    if len(summary) <= _MOST_ROWS:
        return _networks_in_rows(summary, title, notes)
    return _quartiles(summary, notes)


def varying_keys(summary: pd.DataFrame) -> list[str]:
    """Which of `group` and `wave` tell the networks apart."""
    return [column for column in ("group", "wave") if summary[column].nunique() > 1]


def _own_notes(summary: pd.DataFrame) -> list[str]:
    notes = ["Giant share is the share of nodes in the largest component."]
    if "clustering" in summary:
        notes.append("Clustering is the share of paths of three links whose ends are linked too.")
    if "reciprocity" in summary:
        notes.append("Degrees are out-degrees; transitivity, components and distances ignore direction.")
    unobserved = int(summary["unobserved_pairs"].sum())
    if unobserved:
        notes.append(
            f"Density leaves out {unobserved:,} unobserved pairs; the other figures count the links that were seen."
        )
    return notes


def _networks_in_columns(summary: pd.DataFrame, title: str, notes: list[str]) -> Table:
    heading, names = _network_names(summary, title)
    rows = [[statistic.label, *statistic.cells(summary[statistic.column])] for statistic in _available(summary)]
    return Table([[heading, *names]], [Section(rows)], notes)


def _networks_in_rows(summary: pd.DataFrame, title: str, notes: list[str]) -> Table:
    """There is room for the basic statistics alone."""
    heading, names = _network_names(summary, title)
    labels = [statistic.label for statistic in _basic(summary)]
    columns = [statistic.cells(summary[statistic.column]) for statistic in _basic(summary)]
    rows = [list(row) for row in zip(names, *columns, strict=True)]
    return Table([[heading, *labels]], [Section(rows)], notes)


def _quartiles(summary: pd.DataFrame, notes: list[str]) -> Table:
    rows = []
    for statistic in _available(summary):
        quartiles = summary[statistic.column].quantile(list(_QUARTILES.values()))
        rows.append([statistic.label, *statistic.cells(quartiles)])
    totals = f"Over {len(summary):,} networks, with {summary['links'].sum():,} links in all."
    return Table([["", *_QUARTILES]], [Section(rows)], [totals, *notes])


def _basic(summary: pd.DataFrame) -> list[_Statistic]:
    return _OF_TWO_MODES if "sources" in summary else _BASIC


def _available(summary: pd.DataFrame) -> list[_Statistic]:
    return _basic(summary) + [statistic for statistic in _FURTHER if statistic.column in summary]


def _network_names(summary: pd.DataFrame, title: str) -> tuple[str, list[str]]:
    """A heading, and a name for each network: its group or its wave or both, whichever vary, or else the title."""
    varying = varying_keys(summary)
    names = []
    for row in summary.to_dict("records"):
        name = ", ".join(str(row[column]) for column in varying)
        names.append(name or title)
    return ", ".join(varying).capitalize(), names
