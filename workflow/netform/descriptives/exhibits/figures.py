"""Figures of a dataset."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle

from netform.base.arrays import Array
from netform.content.drawing import draw_links, layout
from netform.content.figures import COLOURS, GREY, new_figure, shortened
from netform.descriptives.stored import Drawing

# These bear on looks alone, and are rules of thumb. Areas are in square points.
_AREA_OF_ALL_DOTS = 9000  # shared among the nodes, within the next two limits
_LEAST_AREA = 25
_GREATEST_AREA = 160
_ISOLATE_AREA = 0.15  # as a part of that share; the highest degree adds a whole share
_LINKS_FOR_THIN_LINES = 1000
_LONGEST_LEGEND_LABEL = 22
_HIGHEST_DEGREE_IN_BARS = 120  # past it, both axes are logarithmic
_CENTRALITY_BINS = 25

_SHAPES = {
    is_target: MarkerStyle(marker).get_path().transformed(MarkerStyle(marker).get_transform())
    for is_target, marker in ((False, "o"), (True, "s"))
}
_CENTRALITY_DECIMALS = 9  # so that values that differ only by rounding error fall in one bin
_DEGREE_LABELS = {
    "all": "Degree",
    "in": "In-degree",
    "out": "Out-degree",
    "source": "Sources' degree",
    "target": "Targets' degree",
}


@dataclass(frozen=True)
class _Dots:
    """The nodes of a drawing, ready to be drawn a few at a time."""

    axes: Axes
    positions: Array  # [node]: (x, y)
    areas: Array  # [node]
    is_target: Array  # [node]

    def draw(self, is_chosen: Array, colour: str | None = None, values: pd.Series | None = None) -> PathCollection:
        """In one colour, or on a scale of values."""
        x, y = self.positions[is_chosen].T
        areas = self.areas[is_chosen]
        dots = self.axes.scatter(x, y, s=areas, color=colour, c=values, edgecolors="white", linewidths=0.3, zorder=2)
        if self.is_target[is_chosen].any():
            dots.set_paths([_SHAPES[is_target] for is_target in self.is_target[is_chosen].tolist()])
        return dots


def network_figure(drawing: Drawing) -> Figure:
    size = len(drawing.degrees)
    links = np.array(drawing.links, int).reshape(-1, 2)
    positions = layout(size, links)
    figure, axes = new_figure(height=5.2)
    draw_links(axes, positions, links, width=0.5 if len(links) < _LINKS_FOR_THIN_LINES else 0.2)

    is_target = np.arange(size) >= (size if drawing.sources is None else drawing.sources)
    dots = _Dots(axes, positions, _areas(np.array(drawing.degrees)), is_target)
    values = pd.Series(drawing.colours)
    levels = values.nunique()
    title = shortened(drawing.colour or "")
    if levels == 0:
        dots.draw(~is_target, COLOURS[0])
        if is_target.any():
            dots.draw(is_target, COLOURS[1])
    elif levels > len(COLOURS) and pd.api.types.is_numeric_dtype(values):
        _colour_on_a_scale(figure, dots, values, title)
    else:
        _colour_by_level(figure, dots, values, title)
    return figure


def _areas(degrees: Array) -> Array:
    share = np.clip(_AREA_OF_ALL_DOTS / len(degrees), _LEAST_AREA, _GREATEST_AREA)
    return (_ISOLATE_AREA + degrees / max(degrees.max(), 1)) * share


def _colour_on_a_scale(figure: Figure, dots: _Dots, values: pd.Series, title: str) -> None:
    is_known = values.notna().to_numpy()
    coloured = dots.draw(is_known, values=values[is_known])
    figure.colorbar(coloured, ax=dots.axes, shrink=0.6, label=title)
    dots.draw(~is_known, GREY)


def _colour_by_level(figure: Figure, dots: _Dots, values: pd.Series, title: str) -> None:
    """The commonest levels have a colour each. All other nodes are grey."""
    commonest = sorted(values.value_counts().index[: len(COLOURS)])
    handles = []
    labels = []
    for level, colour in zip(commonest, COLOURS, strict=False):
        handles.append(dots.draw((values == level).to_numpy(), colour))
        label = f"{level:g}" if isinstance(level, float) else str(level)
        labels.append(shortened(label, _LONGEST_LEGEND_LABEL))
    figure.legend(handles, labels, title=title, loc="outside lower center", ncols=4)
    dots.draw(~values.isin(commonest).to_numpy(), GREY)


def degree_figure(degrees: pd.DataFrame) -> Figure:
    kinds = degrees["kind"].unique()
    figure, panels = new_figure(columns=len(kinds), height=2.8, squeeze=False, sharey="source" not in kinds)
    for axes, kind in zip(panels.flat, kinds, strict=True):
        nodes = degrees[degrees["kind"] == kind].groupby("degree")["nodes"].sum()
        shares = nodes / nodes.sum()
        if shares.index.max() <= _HIGHEST_DEGREE_IN_BARS:
            axes.bar(shares.index, shares)
            axes.xaxis.get_major_locator().set_params(integer=True)
        else:
            axes.plot(shares.index, shares, ".")
            axes.set_xscale("symlog", linthresh=1)  # which has room for a degree of zero
            axes.set_yscale("log")
        axes.set_xlabel(_DEGREE_LABELS[kind])
    panels[0, 0].set_ylabel("Share of nodes")
    return figure


def centrality_figure(centrality: pd.DataFrame, beta: float) -> Figure:
    labels = {
        "social_multiplier": f"Social multiplier centrality, β = {beta:g}",
        "katz_bonacich": "Katz–Bonacich centrality",
    }
    figure, panels = new_figure(columns=len(labels), height=2.8, sharey=True)
    for axes, (column, label) in zip(panels, labels.items(), strict=True):
        axes.hist(centrality[column].round(_CENTRALITY_DECIMALS), bins=_CENTRALITY_BINS)
        axes.set_xlabel(label)
    panels[0].set_ylabel("Nodes")
    return figure
