"""Tables and figures of the dynamic models."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from netform.content.figures import COLOURS, GREY, draw_links, layout, new_figure
from netform.models.dynamic.settings import Dynamic
from netform.models.exhibits.estimates import Column, estimates_table
from netform.models.exhibits.stored import Results
from netform.rendering.files import Exhibit

if TYPE_CHECKING:
    import pandas as pd


def exhibits(settings: Dynamic, results: Results) -> Iterator[Exhibit]:
    stored = results.estimates
    if "bin_widths.json" in results.uses:
        rows, fits = stored.rows("bin_widths.parquet"), stored["bin_widths.json"]["fits"]
        columns = [
            Column(f"Width {width}", [row for row in rows if row["width"] == width], fit, results.notes)
            for width, fit in fits.items()
        ]
        yield Exhibit("bin_widths", "Estimates at several bin widths", estimates_table(columns, settings))
    if "directions.parquet" in results.uses:
        yield Exhibit(
            "criterion",
            "The maximum score criterion; its maximisers are shaded",
            _criterion(stored["directions.parquet"]),
        )
    elif "cascade.parquet" in results.uses:
        caption = "Differences from the untouched path: mean, and 5% to 95% of the simulations"
        yield Exhibit("cascade", caption, _cascade(stored["cascade.parquet"]))
    elif results.extract and (part := results.extract["illustration.json"])["agents"]:
        caption = f"Stable dyads in one window, showing {part['agents']:,} of {part['of']:,} agents"
        yield Exhibit("stable_dyads", caption, _window(part))


def _criterion(arcs: "pd.DataFrame") -> Figure:
    figure, axes = new_figure()
    for turn in (-360, 0):
        axes.stairs(
            arcs["score"],
            np.append(arcs["from_angle"], arcs["to_angle"].iloc[-1]) + turn,
            baseline=None,
            color=COLOURS[0],
        )
        for arc in arcs[arcs["is_maximum"]].itertuples():
            axes.axvspan(arc.from_angle + turn, arc.to_angle + turn, color=COLOURS[1], alpha=0.35, linewidth=0)
    axes.set(xlim=(-180, 180), xticks=range(-180, 181, 45), ylabel="Score")
    axes.set_xlabel("Direction in degrees (0: state dependence alone; 90: transitivity alone)")
    return figure


def _cascade(paths: "pd.DataFrame") -> Figure:
    figure, panels = new_figure(1, 3, 2.4)
    titles = {
        "own_link": "The link itself",
        "other_dyads_changed": "Other dyads changed",
        "other_links": "Other links, net",
    }
    for axes, (outcome, title) in zip(panels, titles.items(), strict=True):
        path = paths[paths["outcome"] == outcome]
        axes.fill_between(path["period"], path["quantile_05"], path["quantile_95"], alpha=0.2, linewidth=0)
        axes.plot(path["period"], path["mean"], marker="o", markersize=3)
        axes.set(title=title, xlabel="Period")
        axes.xaxis.get_major_locator().set_params(integer=True)
    return figure


def _window(part: dict[str, Any]) -> Figure:
    waves, stable = (
        [np.array(links, int).reshape(-1, 2) for links in part["links"]],
        np.array(part["stable"], int).reshape(-1, 2),
    )
    positions, steps = layout(part["agents"], np.concatenate(waves)), np.full(part["agents"], 3)
    steps[stable] = 0
    for step in (1, 2):
        reached = waves[1][(steps[waves[1]] == step - 1).any(axis=1)]
        steps[reached] = np.minimum(steps[reached], step)
    roles = [
        ("In a stable dyad", COLOURS[0], 20),
        ("Friend", COLOURS[1], 11),
        ("Friend of a friend", COLOURS[2], 7),
        ("Other", GREY, 4),
    ]
    figure, panels = new_figure(2, 2, 6.3)
    for axes, wave, links in zip(panels.flat, part["waves"], waves, strict=True):
        draw_links(axes, positions, links)
        draw_links(axes, positions, links[(links[:, None] == stable).all(axis=2).any(axis=1)], COLOURS[0], 2)
        for step, (label, colour, size) in enumerate(roles):
            axes.scatter(*positions[steps == step].T, s=size, color=colour, label=label, linewidths=0, zorder=2)
        axes.set_title(f"Wave {wave}")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
