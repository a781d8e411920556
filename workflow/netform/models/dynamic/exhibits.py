"""Tables and figures of the dynamic models."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from netform.base.arrays import Array
from netform.content.drawing import draw_links, layout
from netform.content.exhibit import Exhibit
from netform.content.figures import COLOURS, GREY, new_figure
from netform.content.table import Table
from netform.models.dynamic.settings import Dynamic, LinkCascade, MaximumScore
from netform.models.dynamic.stable.illustration import Illustration
from netform.models.exhibits.column import Column
from netform.models.exhibits.estimates import estimates_table
from netform.models.exhibits.stored import Coefficient, Results
from netform.models.fitting.summary import FitSummary

_CASCADE_TITLES = {
    "own_link": "The link itself",
    "other_dyads_changed": "Other dyads changed",
    "other_links": "Other links, net",
}
# The label, colour and size of an agent, by their steps from a stable dyad.
_ROLES = [
    ("In a stable dyad", COLOURS[0], 20),
    ("Friend", COLOURS[1], 11),
    ("Friend of a friend", COLOURS[2], 7),
    ("Other", GREY, 4),
]


@dataclass(frozen=True, kw_only=True)
class _CoefficientAtWidth(Coefficient):
    width: str


@dataclass(frozen=True)
class _FitsByWidth:
    fits: dict[str, FitSummary]


def exhibits(settings: Dynamic, results: Results) -> Iterator[Exhibit]:
    if results.has_bin_widths:
        yield Exhibit("bin_widths", "Estimates at several bin widths", _widths_table(settings, results))
    if isinstance(settings, MaximumScore):
        caption = "The maximum score criterion; its maximisers are shaded"
        yield Exhibit("criterion", caption, _criterion_figure(results.estimates.frame("directions.parquet")))
    elif isinstance(settings, LinkCascade):
        caption = "Differences from the untouched path: mean, and 5% to 95% of the simulations"
        yield Exhibit("cascade", caption, _cascade_figure(results.estimates.frame("cascade.parquet")))
    elif results.extract:
        part = results.extract.json("illustration.json", Illustration)
        if part.agents:
            caption = f"Stable dyads in one window, showing {part.agents:,} of {part.of:,} agents"
            yield Exhibit("stable_dyads", caption, _window_figure(part))


def _widths_table(settings: Dynamic, results: Results) -> Table:
    rows = results.estimates.rows("bin_widths.parquet", _CoefficientAtWidth)
    columns = [
        Column(f"Width {width}", [row for row in rows if row.width == width], fit, results.notes)
        for width, fit in results.estimates.json("bin_widths.json", _FitsByWidth).fits.items()
    ]
    return estimates_table(columns, settings)


def _criterion_figure(arcs: pd.DataFrame) -> Figure:
    figure, axes = new_figure()
    edges = np.append(arcs["from_angle"], arcs["to_angle"].iloc[-1])
    for turn in (-360, 0):  # twice, since the last arc runs past 180 degrees
        axes.stairs(arcs["score"], edges + turn, baseline=None, color=COLOURS[0])
        for arc in arcs[arcs["is_maximum"]].itertuples():
            axes.axvspan(arc.from_angle + turn, arc.to_angle + turn, color=COLOURS[1], alpha=0.35, linewidth=0)
    axes.set(xlim=(-180, 180), xticks=range(-180, 181, 45), ylabel="Score")
    axes.set_xlabel("Direction in degrees (0: state dependence alone; 90: transitivity alone)")
    return figure


def _cascade_figure(paths: pd.DataFrame) -> Figure:
    figure, panels = new_figure(1, len(_CASCADE_TITLES), height=2.4)
    for axes, (outcome, title) in zip(panels, _CASCADE_TITLES.items(), strict=True):
        path = paths[paths["outcome"] == outcome]
        axes.fill_between(path["period"], path["quantile_05"], path["quantile_95"], alpha=0.2, linewidth=0)
        axes.plot(path["period"], path["mean"], marker="o", markersize=3)
        axes.set(title=title, xlabel="Period")
        axes.xaxis.get_major_locator().set_params(integer=True)
    return figure


def _window_figure(part: Illustration) -> Figure:
    links_by_wave = [np.array(links, int).reshape(-1, 2) for links in part.links]
    stable = np.array(part.stable, int).reshape(-1, 2)
    positions = layout(part.agents, np.concatenate(links_by_wave))
    roles = _roles(part.agents, stable, links_by_wave[1])
    figure, panels = new_figure(2, 2, height=6.3)
    for axes, wave, links in zip(panels.flat, part.waves, links_by_wave, strict=True):
        is_stable = (links[:, None] == stable).all(axis=2).any(axis=1)
        draw_links(axes, positions, links)
        draw_links(axes, positions, links[is_stable], COLOURS[0], width=2)
        for role, (label, colour, size) in enumerate(_ROLES):
            axes.scatter(*positions[roles == role].T, s=size, color=colour, label=label, linewidths=0, zorder=2)
        axes.set_title(f"Wave {wave}")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=len(_ROLES))
    return figure


def _roles(agents: int, stable: Array, links: Array) -> Array:
    """Each agent's steps from the nearest stable dyad, or the last role if that is far."""
    other = len(_ROLES) - 1
    steps = np.full(agents, other)
    steps[stable] = 0
    for step in range(1, other):
        reached = links[(steps[links] == step - 1).any(axis=1)]
        steps[reached] = np.minimum(steps[reached], step)
    return steps
