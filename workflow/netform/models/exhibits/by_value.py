"""The table and the plot of an analysis's estimates for each value of `by`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from netform.base.errors import counted
from netform.content.cells import count
from netform.content.exhibit import Exhibit, Quoted
from netform.content.figures import COLOURS, GREY, new_figure, shortened
from netform.content.marked import joined
from netform.content.table import Section, Table
from netform.models.exhibits.column import Column
from netform.models.exhibits.estimates import estimates_table
from netform.models.exhibits.numbers import numbers_of
from netform.models.exhibits.stored import Coefficient, Results
from netform.models.exhibits.term_cells import cells_of_a_term
from netform.models.exhibits.terms import shown_terms, term_label, terms_in
from netform.models.fitting.status import OK
from netform.models.fitting.summary import FitSummary
from netform.models.settings import Analysis

# So that the table and the figure fit a page.
_MOST_COLUMNS = 6
_MOST_PANELS = 12
_PANELS_ACROSS = 3
_MOST_TICKS = 80
_SIZES = ("agents", "links", "stable_dyads")  # the counts of a sample that a row shows
_LONGEST_INTERVALS = 6  # times the median length; the axis does not stretch for longer ones


@dataclass(frozen=True, kw_only=True)
class _CoefficientByValue(Coefficient):
    by: str


@dataclass(frozen=True)
class _Fits:
    """by.json"""

    by: str
    agents_without_a_value: int
    fits: dict[str, FitSummary]


def by_value_exhibits(analysis: Analysis, results: Results) -> Iterator[Exhibit]:
    stored = results.estimates.json("by.json", _Fits)
    by = analysis.label_of(stored.by)
    notes = [*results.notes, joined(["Each fit has the pairs whose two ends have that value of ", by, "."])]
    if stored.agents_without_a_value:
        notes.append(f"It is missing for {counted(stored.agents_without_a_value, 'agent')}, who are in none.")
    columns = []
    numbers: list[Quoted] = []
    for value, rows in _rows_by_value(results).items():
        columns.append(Column(analysis.label_of(value), rows, stored.fits[value], notes))
        numbers += numbers_of(["analysis", results.name, "by", value], columns[-1], analysis)
    if len(columns) <= _MOST_COLUMNS:
        # A bare number would be taken for the column's own.
        titles = [joined([by, each.title], " ") if each.title[:1] in "-0123456789" else each.title for each in columns]
        table = estimates_table(
            [replace(each, title=title) for each, title in zip(columns, titles, strict=True)], analysis
        )
    else:
        table = _a_row_for_each(by, columns, analysis)
    yield Exhibit("by", joined(["Estimates by ", by]), table, numbers=numbers)
    pooled = {row.term: row for row in results.coefficients()}
    shown = [pooled[term] for term in shown_terms(list(pooled), analysis)]
    if not shown:
        return
    caption = " ".join(
        [f"Estimates and 95% intervals by {by}. The dashed line is the pooled estimate.", *results.notes]
    )
    yield Exhibit("by", caption, _figure(columns, shown, analysis))


def _rows_by_value(results: Results) -> dict[str, list[Coefficient]]:
    by_value: dict[str, list[Coefficient]] = {}
    for row in results.estimates.rows("by.parquet", _CoefficientByValue):
        by_value.setdefault(row.by, []).append(row)
    return by_value


def _a_row_for_each(by: str, columns: Sequence[Column], analysis: Analysis) -> Table:
    """With many values. Their own warnings would fill a page, and stay in by.json."""
    terms = shown_terms(terms_in(columns), analysis)
    sizes = [size for size in _SIZES if any(size in column.fit.sample for column in columns)]
    by_term = [cells_of_a_term([column.coefficient(term) for column in columns], analysis) for term in terms]
    rows = []
    for place, column in enumerate(columns):
        figures = [figure for cells in by_term for figure in (cells[place].estimate, *cells[place].beneath)]
        rows.append([column.title, *figures, *(count(column.fit.sample.get(size)) for size in sizes)])
    blanks = [""] * len(analysis.lines_beneath)
    header = [
        by,
        *(heading for term in terms for heading in (term_label(term, analysis), *blanks)),
        *(size.replace("_", " ").capitalize() for size in sizes),
    ]

    # This table has no foot, so the notes say what that would. Nor has it room for a note on each fit's clusters.
    only_method = "none" if analysis.automatic_notes == "none" else "method"
    layout = analysis.model_copy(update={"automatic_notes": only_method, "foot": ["effective_clusters"]})
    fitted = [column for column in columns if column.fit.sample]
    notes = [note for column in fitted for note in estimates_table([column], layout).notes]
    if warned := sum(bool(column.fit.warnings) for column in columns):
        notes.append(f"by.json has the warnings of {counted(warned, 'fit')}.")
    return Table([header], [Section(rows)], list(dict.fromkeys(notes)), sideways=analysis.sideways)


def _figure(columns: Sequence[Column], pooled: Sequence[Coefficient], analysis: Analysis) -> Figure:
    pooled = pooled[:_MOST_PANELS]
    across = min(len(pooled), _PANELS_ACROSS)
    down = math.ceil(len(pooled) / across)
    height = min(down * (0.7 + 0.2 * len(columns)), 7.5)
    figure, panels = new_figure(down, across, height=height, squeeze=False, sharey=True)
    for axes, overall in zip(panels.flat, pooled, strict=False):
        _draw_term(axes, [column.coefficient(overall.term) for column in columns], overall)
        axes.set_title(shortened(term_label(overall.term, analysis), 32), fontsize=8)
    for axes in panels.flat[len(pooled) :]:
        axes.set_axis_off()

    step = math.ceil(len(columns) * down / _MOST_TICKS)
    labels = [shortened(column.title, 20) for column in columns[::step]]
    panels[0, 0].set_yticks(range(0, len(columns), step), labels)
    for axes in panels[:, 0]:
        axes.tick_params(axis="y", labelsize=8 if len(columns) * down <= _MOST_TICKS / 2 else 5)
    panels[0, 0].set_ylim(len(columns) - 0.5, -0.5)
    return figure


def _draw_term(axes: Axes, by_value: Sequence[Coefficient | None], pooled: Coefficient) -> None:
    """A value without an estimate is left blank."""
    axes.axvline(0, color=GREY, linewidth=0.8)
    if pooled.status == OK:
        axes.axvline(pooled.estimate, color=COLOURS[1], linewidth=1, linestyle="--")
    lengths = sorted(row.ci_high - row.ci_low for row in by_value if row and row.status == OK)
    for y, row in enumerate(by_value):
        if row and row.identified_set:
            axes.plot(row.identified_set, [y, y], color=COLOURS[0], linewidth=3)
        elif row and row.status == OK:
            axes.plot(row.estimate, y, "o", color=COLOURS[0], markersize=4 if len(by_value) <= _MOST_TICKS / 4 else 2)
            interval = Line2D([row.ci_low, row.ci_high], [y, y], color=COLOURS[0], linewidth=0.8)
            if row.ci_high - row.ci_low <= _LONGEST_INTERVALS * lengths[len(lengths) // 2]:
                axes.add_line(interval)
            else:
                axes.add_artist(interval)  # it runs off the axis
    axes.autoscale_view()
