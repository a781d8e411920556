"""The coefficient plot."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from netform.base.storage import Row
from netform.content.figures import COLOURS, GREY, new_figure, shortened

_MOST_TERMS = 40


def coefficient_figure(coefficients: Sequence[Row], labels: list[str]) -> Figure:
    """Estimates with 95% intervals. A set is a bar, and a term without a number says why."""
    rows = coefficients[:_MOST_TERMS]
    figure, axes = new_figure(height=0.8 + 0.22 * len(rows) if len(rows) < 25 else 0.16 * len(rows) + 0.8)
    axes.axvline(0, color=GREY, linewidth=0.8)
    for place, row in enumerate(rows):
        if np.isfinite(ends := [row["ci_low"], row["ci_high"]]).all():
            axes.plot(ends, [place] * 2, color=COLOURS[0], linewidth=1.2)
        if row["status"] == "ok":
            axes.plot(row["estimate"], place, "o", color=COLOURS[0], markersize=4)
        elif row["status"] == "set_identified":
            axes.plot([row["set_low"], row["set_high"]], [place] * 2, color=COLOURS[0], linewidth=5)
        else:
            axes.text(
                0.5,
                place,
                row["status"].replace("_", " "),
                transform=axes.get_yaxis_transform(),
                ha="center",
                va="center",
            )
    axes.set_yticks(range(len(rows)), [shortened(label) for label in labels[:_MOST_TERMS]])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    return figure
