"""A comparison's table, and its coefficient plot."""

import math
from collections.abc import Iterator, Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from netform.content.exhibit import Exhibit
from netform.content.figures import COLOURS, GREY, new_figure, shortened, wrapped
from netform.content.settings import Comparison
from netform.models.exhibits.column import EMPTY, Column, Panel, column_numbers, columns_in
from netform.models.exhibits.main_tables import comparison_exhibit, panels_of
from netform.models.exhibits.stored import Coefficient
from netform.models.exhibits.terms import shown_terms, term_label, terms_in
from netform.models.fitting.status import OK, SET_IDENTIFIED

# So that the figure fits a page.
_MOST_TERMS = 12
_MOST_ACROSS = 3
_TALLEST_INCHES = 7.5
_MARKERS = "osD^v<>"  # they tell the columns apart in print without colour


def comparison_exhibits(columns: Mapping[str, Column], layout: Comparison) -> Iterator[Exhibit]:
    yield comparison_exhibit(columns, layout)
    panels = panels_of(columns, layout)
    fits = columns_in(panels)
    with_numbers = {row.term for fit in fits for row in fit.coefficients if row.status in (OK, SET_IDENTIFIED)}
    terms = [term for term in shown_terms(terms_in(fits), layout) if term in with_numbers]
    if not terms:
        return
    caption = ["Estimates and 95% intervals, with a scale for each term."]
    if layout.odds_ratios:
        caption.append("They are in log odds.")
    if len(terms) > _MOST_TERMS:
        caption.append(f"These are the first {_MOST_TERMS} of {len(terms)} terms.")
    caption += dict.fromkeys(note for fit in fits for note in fit.notes)
    yield Exhibit("comparison", " ".join(caption), _figure(panels, terms[:_MOST_TERMS], layout), is_prominent=True)


def _figure(panels: Sequence[Panel], terms: list[str], layout: Comparison) -> Figure:
    """Each term has its own axes, since terms differ in their units. Each fit has a line in all of them."""
    lines = [(panel, place) for panel in panels for place, column in enumerate(panel.columns) if column is not EMPTY]
    down = math.ceil(len(terms) / _MOST_ACROSS)
    across = math.ceil(len(terms) / down)
    height = min(down * (0.65 + 0.2 * len(lines)), _TALLEST_INCHES)
    figure, grid = new_figure(down, across, height=height, squeeze=False, sharey=True)
    for axes, term in zip(grid.flat, terms, strict=False):
        axes.axvline(0, color=GREY, linewidth=0.8)
        for y, (panel, place) in enumerate(lines):
            if row := panel.columns[place].coefficient(term):
                _draw(axes, row, y, place)
        axes.autoscale_view()
        axes.locator_params(axis="x", nbins=3)
        axes.tick_params(labelsize=7)
        axes.set_title(wrapped(term_label(term, layout), 72 // across), fontsize=8)
    for axes in grid.flat[len(terms) :]:
        axes.set_axis_off()
    grid[0, 0].set_yticks(range(len(lines)), [_name_of(panel, place, layout) for panel, place in lines])
    grid[0, 0].set_ylim(len(lines) - 0.5, -0.5)
    return figure


def _name_of(panel: Panel, place: int, layout: Comparison) -> str:
    heading = layout.headings[place] if layout.headings else panel.columns[place].title
    number = column_numbers(len(panel.columns))[place]
    parts = [shortened(panel.title, 16), shortened(heading, 26), number]
    return "  ".join(filter(None, parts))


def _draw(axes: Axes, row: Coefficient, y: int, place: int) -> None:
    colour = COLOURS[place % (len(COLOURS) - 1)]  # the last is too pale for a thin line
    if math.isfinite(row.ci_low) and math.isfinite(row.ci_high):
        axes.add_line(Line2D([row.ci_low, row.ci_high], [y, y], color=colour, linewidth=1.2))
    if row.status == OK:
        axes.add_line(Line2D([row.estimate], [y], color=colour, marker=_MARKERS[place % len(_MARKERS)], markersize=4))
    elif row.identified_set:
        axes.add_line(Line2D(row.identified_set, [y, y], color=colour, linewidth=5))
    else:
        axes.text(0.5, y, row.status_in_words, transform=axes.get_yaxis_transform(), ha="center", va="center", size=7)
