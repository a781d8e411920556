"""The coefficient plot."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netform.content.figures import COLOURS, GREY, Margins, inches_of, new_figure, shortened
from netform.models.exhibits.stored import Coefficient
from netform.models.fitting.status import OK

# So that the figure fits a page.
_MOST_TERMS = 40
_MANY_TERMS = 25
_WIDEST_MARGIN = 5.0  # inches


def coefficient_figure(coefficients: Sequence[Coefficient], labels: list[str]) -> Figure:
    rows = coefficients[:_MOST_TERMS]
    inches_a_row = 0.22 if len(rows) < _MANY_TERMS else 0.16
    widest = max(inches_of(shortened(label)) for label in labels[:_MOST_TERMS])
    margins = Margins(left=min(1.05 * widest + 0.2, _WIDEST_MARGIN), right=0.3, top=0.08, bottom=0.4)
    figure, axes = new_figure(height=0.8 + inches_a_row * len(rows), margins=margins)
    draw_coefficients(axes, rows, labels[:_MOST_TERMS])
    return figure


def draw_coefficients(axes: Axes, rows: Sequence[Coefficient], labels: list[str]) -> None:
    """Estimates with 95% intervals. A set is a bar, and a term without a number says why."""
    axes.axvline(0, color=GREY, linewidth=0.8)
    for y, row in enumerate(rows):
        if math.isfinite(row.ci_low) and math.isfinite(row.ci_high):
            axes.plot([row.ci_low, row.ci_high], [y, y], color=COLOURS[0], linewidth=1.2)
        if row.status == OK:
            axes.plot(row.estimate, y, "o", color=COLOURS[0], markersize=4)
        elif row.identified_set:
            axes.plot(row.identified_set, [y, y], color=COLOURS[0], linewidth=5)
        else:
            axes.text(0.5, y, row.status_in_words, transform=axes.get_yaxis_transform(), ha="center", va="center")
    axes.set_yticks(range(len(rows)), [shortened(label) for label in labels], parse_math=False)
    axes.set_ylim(len(rows) - 0.5, -0.5)
