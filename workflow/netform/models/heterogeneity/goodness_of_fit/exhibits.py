"""The picture of a model's fit, and the table that goes with it."""

from collections.abc import Iterator
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from netform.content.cells import fixed, interval
from netform.content.concerns import Concern, Kind
from netform.content.exhibit import Exhibit, Quoted
from netform.content.figures import COLOURS, Margins, new_figure
from netform.content.table import Section, Table
from netform.models.exhibits.stored import Results
from netform.models.heterogeneity.goodness_of_fit.stored import NO_PATH, Account, Statistic
from netform.models.settings import Analysis

_SUMMARIES = {
    "transitivity": "Transitivity",
    "mean_shared_friends": "Shared friends of a link, on average",
    "mean_distance": "Mean distance, where there is a path",
    "mean_degree": "Mean degree",
    "share_returned": "Share of links that are returned",
}
_DISTRIBUTIONS = {
    "degree": "Degree",
    "out_degree": "Out-degree",
    "in_degree": "In-degree",
    "shared_friends": "Shared friends",
    "distance": "Distance",
}
_COUNTED = {"shared_friends": "Links", "distance": "Pairs"}  # the others count agents
_MARGINS = Margins(left=0.5, right=0.08, top=0.25, bottom=0.42, between=0.52)
_SIMULATED = COLOURS[4]


def exhibits(settings: Analysis, results: Results) -> Iterator[Exhibit]:
    account = results.estimates.json("goodness_of_fit.json", Account)
    if account.not_made_because:
        reason = f"The fit was not checked against simulated networks, since {account.not_made_because}."
        yield Exhibit("goodness_of_fit", "Goodness of fit", Table([[reason.replace("`", "")]], []))
    if not account.simulations:
        return
    rows = results.estimates.rows("goodness_of_fit.parquet", Statistic)
    summaries = {row.statistic: row for row in rows if row.statistic in _SUMMARIES}
    caption = [
        "Goodness of fit: the observed network in black, "
        f"and in blue the mean and the central 95% of {account.simulations:,} simulated from the fit.",
        *results.notes,
    ]
    yield Exhibit("goodness_of_fit", " ".join(caption), _figure(rows, summaries), is_prominent=True)
    key = ["analysis", results.name, "goodness_of_fit"]
    numbers = [
        Quoted([*key, name, column], fixed(getattr(row, column)))
        for name, row in summaries.items()
        for column in ("observed", "mean", "low", "high")
    ]
    table = _table(summaries, account, settings.digits, results.notes)
    yield Exhibit("goodness_of_fit", "Goodness of fit", table, _concerns(summaries), numbers)


def _concerns(summaries: dict[str, Statistic]) -> list[Concern]:
    row = summaries.get("transitivity")
    if row is None or not row.is_missed:
        return []
    text = (
        f"The model misses transitivity: {fixed(row.observed)} is observed, and it simulates {fixed(row.mean)} "
        f"(95% from {fixed(row.low)} to {fixed(row.high)})."
    )
    return [Concern(Kind.POOR_FIT, text)]


def _table(summaries: dict[str, Statistic], account: Account, digits: int, data_notes: list[str]) -> Table:
    rows = [
        [_SUMMARIES[name], fixed(row.observed, digits), fixed(row.mean, digits), interval(row.low, row.high, digits)]
        for name, row in summaries.items()
    ]
    notes = [
        *data_notes,
        f"Of {account.simulations:,} simulations at the estimates.",
        "The agents' effects are fitted to their degrees, once those have been shrunk by their chance variation.",
        "Only the pairs in the sample count.",
    ]
    if account.directed:
        notes.append("For transitivity, shared friends and distances, an arc either way is a link.")
    if account.unidentified:
        notes.append("Terms that are not identified take values at which the joint likelihood is greatest.")
    return Table([["", "Observed", "Simulated", "Central 95%"]], [Section(rows)], notes)


def _figure(rows: list[Statistic], summaries: dict[str, Statistic]) -> Figure:
    distributions = {name: own for name in _DISTRIBUTIONS if (own := [row for row in rows if row.statistic == name])}
    figure, panels = new_figure(1, len(distributions), height=2.1, margins=_MARGINS)
    for axes, (name, own) in zip(panels, distributions.items(), strict=True):
        _draw_distribution(axes, own)
        axes.set_xlabel(_DISTRIBUTIONS[name], labelpad=2)
        axes.set_ylabel(_COUNTED.get(name, "Agents"), labelpad=1, size=8)
        if name == "shared_friends" and (row := summaries.get("transitivity")):
            axes.set_title(f"Transitivity {fixed(row.observed)}; simulated {fixed(row.mean)}", size=8, y=1)
    (no_path,) = (row for row in rows if row.statistic == NO_PATH)
    if no_path.observed or no_path.high:
        _draw_pairs_without_a_path(panels[-1], replace(no_path, level=len(distributions["distance"]) + 2))
    return figure


def _draw_distribution(axes: Axes, rows: list[Statistic]) -> None:
    levels = [row.level or 0 for row in rows]
    low, high = [row.low for row in rows], [row.high for row in rows]
    axes.fill_between(levels, low, high, color=_SIMULATED, alpha=0.4, linewidth=0)
    axes.plot(levels, [row.mean for row in rows], color=COLOURS[0], linewidth=1)
    axes.plot(levels, [row.observed for row in rows], color="black", linewidth=1.1, marker="o", markersize=1.8)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(lambda value, _: _short(value))
    axes.tick_params(labelsize=7, length=2, pad=2)
    axes.set_ylim(bottom=0, auto=None)


def _draw_pairs_without_a_path(axes: Axes, row: Statistic) -> None:
    """They stand apart at the right, above the sign ∞."""
    place = row.level or 0
    axes.plot([place, place], [row.low, row.high], color=_SIMULATED, alpha=0.4, linewidth=4, solid_capstyle="butt")
    axes.plot(place, row.mean, "_", color=COLOURS[0])
    axes.plot(place, row.observed, "o", color="black", markersize=2.5)
    finite = list(range(1, place - 1, max(place // 4, 1)))
    axes.set_xticks([*finite, place], [*map(str, finite), "∞"])
    axes.set_ylim(0, 1.05 * max(row.observed, row.high, axes.dataLim.ymax))


def _short(count: float) -> str:
    """So that the margins can be fixed."""
    if count >= 1e6:
        return f"{count / 1e6:g}m"
    if count >= 1e3:
        return f"{count / 1e3:g}k"
    return f"{count:g}"
