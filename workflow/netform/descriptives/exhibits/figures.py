"""Figures of a dataset."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from netform.content.drawing import draw_links, layout
from netform.content.figures import COLOURS, GREY, new_figure, shortened


def network_figure(drawing: dict[str, Any]) -> Figure:
    degrees, links = np.array(drawing["degrees"]), np.array(drawing["links"], int).reshape(-1, 2)
    positions, (figure, axes) = layout(len(degrees), links), new_figure(height=5.2)
    sizes = (0.15 + degrees / max(degrees.max(), 1)) * np.clip(9000 / len(degrees), 25, 160)
    draw_links(axes, positions, links, width=0.5 if len(links) < 1000 else 0.2)
    style = {"edgecolors": "white", "linewidths": 0.3, "zorder": 2}
    values = pd.Series(drawing["colours"] or [None] * len(degrees))
    levels, shown = sorted(values.dropna().unique()), np.zeros(len(degrees), bool)
    if len(levels) > len(COLOURS) and pd.api.types.is_numeric_dtype(values):
        shown = values.notna().to_numpy()
        dots = axes.scatter(*positions[shown].T, s=sizes[shown], c=values[shown], **style)
        figure.colorbar(dots, ax=axes, shrink=0.6, label=shortened(drawing["colour"]))
    elif levels:
        commonest, handles = sorted(values.value_counts().index[: len(COLOURS)]), []
        for level, colour in zip(commonest, COLOURS, strict=False):
            shown |= (own := (values == level).to_numpy())
            handles.append(axes.scatter(*positions[own].T, s=sizes[own], color=colour, **style))
        labels = [shortened(f"{level:g}" if isinstance(level, float) else str(level), 22) for level in commonest]
        figure.legend(handles, labels, title=shortened(drawing["colour"]), loc="outside lower center", ncols=4)
    axes.scatter(*positions[~shown].T, s=sizes[~shown], color=GREY if levels else COLOURS[0], **style)
    return figure


def degree_figure(degrees: pd.DataFrame) -> Figure:
    kinds = degrees["kind"].unique()
    figure, panels = new_figure(1, len(kinds), 2.8, squeeze=False, sharey=True)
    for axes, kind in zip(panels.flat, kinds, strict=True):
        nodes = degrees[degrees["kind"] == kind].groupby("degree")["nodes"].sum()
        if nodes.index.max() <= 120:
            axes.bar(nodes.index, nodes / nodes.sum())
            axes.xaxis.get_major_locator().set_params(integer=True)
        else:
            axes.plot(nodes.index, nodes / nodes.sum(), ".")
            axes.set_xscale("symlog", linthresh=1)
            axes.set_yscale("log")
        axes.set_xlabel({"all": "Degree", "in": "In-degree", "out": "Out-degree"}[kind])
    panels[0, 0].set_ylabel("Share of nodes")
    return figure


def centrality_figure(centrality: pd.DataFrame, beta: float) -> Figure:
    figure, panels = new_figure(1, 2, 2.8, sharey=True)
    names = {
        "social_multiplier": f"Social multiplier centrality, β = {beta:g}",
        "katz_bonacich": "Katz–Bonacich centrality",
    }
    for axes, (column, label) in zip(panels, names.items(), strict=True):
        axes.hist(centrality[column].round(9), bins=25)
        axes.set_xlabel(label)
    panels[0].set_ylabel("Nodes")
    return figure
