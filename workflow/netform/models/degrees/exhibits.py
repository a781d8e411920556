"""The table and figure of statistics among graphs with given degrees."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from netform.content.cells import significant, words
from netform.content.exhibit import Exhibit
from netform.content.figures import COLOURS, new_figure
from netform.content.table import Section, Table
from netform.models.degrees.settings import DegreeTest, GivenDegrees, Sampler
from netform.models.exhibits.stored import Results

_METHODS = {"importance": "importance sampling", "swaps": "edge swaps"}
_TEST_COLUMNS = {"observed": "Observed", "null_mean": "Null mean", "null_sd": "Null s.d.", "p_value": "p-value"}
_RANGE_COLUMNS = {"minimum": "Minimum", "quantile_05": "5%", "mean": "Mean", "quantile_95": "95%", "maximum": "Maximum"}

# These bear on looks alone.
_PANELS_ACROSS = 2
_MOST_BINS = 30
_OBSERVED_COLOUR = COLOURS[5]  # vermilion

_DECIMALS = 10  # so that values that differ only by rounding error count as one


@dataclass(frozen=True)
class _Sample:
    networks: int = 1  # `degree_range` has just one, and does not say so


@dataclass(frozen=True)
class _Fit:
    """The part of fit.json that the notes need."""

    sampler: Sampler
    sample: _Sample


def exhibits(settings: GivenDegrees, results: Results) -> Iterator[Exhibit]:
    fit = results.estimates.json("fit.json", _Fit)
    draws = results.estimates.frame("draws.parquet")
    notes = [*results.notes, f"From {len(draws):,} graphs with the same degrees, drawn by {_METHODS[fit.sampler]}."]
    caption = "Graphs with the same degrees"
    if isinstance(settings, DegreeTest):
        statistics = results.estimates.frame("tests.parquet")
        columns = _TEST_COLUMNS
        caption += "; the line marks the observed network"
        notes.append(f"The alternative is {settings.alternative.replace('_', '-')}.")
        if fit.sample.networks > 1:
            notes.append("Statistics are means over the groups.")
    else:
        statistics = results.estimates.frame("ranges.parquet")
        columns = _RANGE_COLUMNS
    yield Exhibit("given_degrees", "Statistics given the degrees", _table(statistics, columns, settings.digits, notes))
    yield Exhibit("null_distribution", caption, _histograms(statistics, draws))


def _table(statistics: pd.DataFrame, headings: dict[str, str], digits: int, notes: list[str]) -> Table:
    rows = []
    for row in statistics.to_dict("records"):
        cells = [significant(row[column], digits) for column in headings]
        rows.append([words(row["statistic"]), *cells])
    return Table([["", *headings.values()]], [Section(rows)], notes)


def _histograms(statistics: pd.DataFrame, draws: pd.DataFrame) -> Figure:
    across = min(len(statistics), _PANELS_ACROSS)
    down = math.ceil(len(statistics) / across)
    figure, panels = new_figure(down, across, height=0.6 + 2 * down, squeeze=False)
    for axes, row in zip(panels.flat, statistics.to_dict("records"), strict=False):
        values = draws[row["statistic"]].round(_DECIMALS)
        if np.isfinite(values).all():
            bins = min(2 * values.nunique() - 1, _MOST_BINS)  # a few values get a bar each, with gaps between
            axes.hist(values, bins=bins, weights=draws["weight"])
        if "observed" in row and np.isfinite(row["observed"]):
            axes.axvline(row["observed"], color=_OBSERVED_COLOUR)
        axes.set(xlabel=words(row["statistic"]), ylabel="Share of graphs")
    for unused in panels.flat[len(statistics) :]:
        unused.set_axis_off()
    return figure
