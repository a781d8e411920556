"""The static game's tables and its figure."""

from collections.abc import Iterator

from matplotlib.patches import Patch

from netform.content.cells import count, fixed
from netform.content.exhibit import Exhibit
from netform.content.figures import COLOURS, new_figure
from netform.content.table import Section, Table
from netform.models.exhibits.stored import Results
from netform.models.static_game.settings import StaticGame


def exhibits(settings: StaticGame, results: Results) -> Iterator[Exhibit]:
    stored = results.estimates
    if len(bounds := stored.frame("bounds.parquet")):
        rows = [
            [count(row.links), count(row.networks), *(fixed(share, 4) for share in row[3:])]
            for row in bounds.itertuples()
        ]
        note = "Bounds on each probability, at the middle of the estimated set or the nearest fit."
        table = Table(
            [["Links", "Networks", "Share", "Lower bound", "Upper bound"]], [Section(rows)], [*results.notes, note]
        )
        yield Exhibit("triad_bounds", "Three-agent networks and their bounds", table)
        grid, exact = (
            stored.frame("region.parquet").pivot(index="gamma", columns="alpha", values="p_value"),
            stored.frame("identified_set.parquet"),
        )
        figure, axes = new_figure(height=3.8)
        axes.contourf(grid.columns, grid.index, grid, levels=[0.05, 2], colors=[COLOURS[4]])
        (line,) = axes.plot(exact["alpha"], exact["gamma"], color="black", linewidth=2)
        axes.legend([Patch(color=COLOURS[4]), line], ["95% confidence region", "Estimated identified set"])
        axes.set(xlabel="α", ylabel="γ, the taste for transitivity")
        yield Exhibit("identified_set", "The parameters that the networks allow", figure)
    if len(sizes := stored.frame("density_bounds.parquet")) > 1:
        shown = sizes.loc[sizes["networks"].nlargest(30).index].sort_values("size")
        rows = [[count(row[1]), count(row[2]), *map(fixed, row[3:])] for row in shown.itertuples()]
        note = "With α from the networks of two, each size bounds γ from below. The limits hold together at 95%."
        table = Table(
            [["Size", "Networks", "Density", "γ at least", "Confidence limit"]], [Section(rows)], [*results.notes, note]
        )
        yield Exhibit("density_bounds", "Density by network size", table)
