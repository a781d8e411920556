"""The static game's tables and its figure."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from netform.content.cells import count, fixed
from netform.content.exhibit import Exhibit
from netform.content.figures import COLOURS, new_figure
from netform.content.table import Section, Table
from netform.models.exhibits.stored import Results
from netform.models.static_game.settings import SIGNIFICANCE, StaticGame

_MOST_SIZES = 30  # a rule of thumb for the rows that fit on a page
_REGION_COLOUR = COLOURS[4]  # sky blue
_ABOVE_ANY_P_VALUE = 2


def exhibits(settings: StaticGame, results: Results) -> Iterator[Exhibit]:
    stored = results.estimates
    bounds = stored.frame("bounds.parquet")
    if len(bounds):
        yield Exhibit("triad_bounds", "Three-agent networks and their bounds", _bounds_table(bounds, results.notes))
        figure = _region_figure(stored.frame("region.parquet"), stored.frame("identified_set.parquet"))
        yield Exhibit("identified_set", "The parameters that the networks allow", figure)
    by_size = stored.frame("density_bounds.parquet")
    if len(by_size) > 1:
        yield Exhibit("density_bounds", "Density by network size", _density_table(by_size, results.notes))


def _bounds_table(bounds: pd.DataFrame, notes: list[str]) -> Table:
    rows = []
    for row in bounds.itertuples():
        shares = [fixed(share, decimals=4) for share in (row.share, row.lower, row.upper)]
        rows.append([count(row.links), count(row.networks), *shares])
    note = "Bounds on each probability, at the middle of the estimated set or the nearest fit."
    return Table([["Links", "Networks", "Share", "Lower bound", "Upper bound"]], [Section(rows)], [*notes, note])


def _region_figure(region: pd.DataFrame, identified_set: pd.DataFrame) -> Figure:
    p_values = region.pivot(index="gamma", columns="alpha", values="p_value")
    figure, axes = new_figure(height=3.8)
    not_rejected = [SIGNIFICANCE, _ABOVE_ANY_P_VALUE]
    axes.contourf(p_values.columns, p_values.index, p_values, levels=not_rejected, colors=[_REGION_COLOUR])
    (line,) = axes.plot(identified_set["alpha"], identified_set["gamma"], color="black", linewidth=2)
    labels = [f"{1 - SIGNIFICANCE:.0%} confidence region", "Estimated identified set"]
    axes.legend([Patch(color=_REGION_COLOUR), line], labels)
    axes.set(xlabel="α", ylabel="γ, the taste for transitivity")
    return figure


def _density_table(by_size: pd.DataFrame, notes: list[str]) -> Table:
    commonest = by_size.nlargest(_MOST_SIZES, "networks").sort_values("size")
    rows = []
    for row in commonest.itertuples():
        numbers = [fixed(number) for number in (row.density, row.gamma_at_least, row.confidence_limit)]
        rows.append([count(row.size), count(row.networks), *numbers])
    note = "With α from the networks of two, each size bounds γ from below. The limits hold together at 95%."
    return Table([["Size", "Networks", "Density", "γ at least", "Confidence limit"]], [Section(rows)], [*notes, note])
