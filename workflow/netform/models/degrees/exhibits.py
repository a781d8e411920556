"""The table and figure of statistics among graphs with given degrees."""

from collections.abc import Iterator

import numpy as np

from netform.base.storage import read_json
from netform.content.cells import significant, words
from netform.content.exhibit import Exhibit
from netform.content.figures import COLOURS, new_figure
from netform.content.table import Section, Table
from netform.models.degrees.settings import DegreeTest, GivenDegrees
from netform.models.exhibits.stored import Results


def exhibits(settings: GivenDegrees, results: Results) -> Iterator[Exhibit]:
    fit, draws = read_json(results.estimates.path / "fit.json"), results.estimates.frame("draws.parquet")
    method = {"importance": "importance sampling", "swaps": "edge swaps"}[fit["sampler"]]
    notes = [*results.notes, f"From {len(draws):,} graphs with the same degrees, drawn by {method}."]
    if isinstance(settings, DegreeTest):
        table = results.estimates.frame("tests.parquet")
        columns = {"observed": "Observed", "null_mean": "Null mean", "null_sd": "Null s.d.", "p_value": "p-value"}
        notes.append(f"The alternative is {settings.alternative.replace('_', '-')}.")
        notes += ["Statistics are means over the groups."] * (fit["sample"]["networks"] > 1)
    else:
        table = results.estimates.frame("ranges.parquet")
        columns = {
            "minimum": "Minimum",
            "quantile_05": "5%",
            "mean": "Mean",
            "quantile_95": "95%",
            "maximum": "Maximum",
        }
    rows = [
        [words(row["statistic"]), *(significant(row[key], settings.digits) for key in columns)]
        for row in table.to_dict("records")
    ]
    yield Exhibit(
        "given_degrees", "Statistics given the degrees", Table([["", *columns.values()]], [Section(rows)], notes)
    )

    across = min(len(table), 2)
    figure, panels = new_figure(down := -(-len(table) // across), across, 0.6 + 2 * down, squeeze=False)
    for axes, row in zip(panels.flat, table.to_dict("records"), strict=False):
        if np.isfinite(values := draws[row["statistic"]].round(10)).all():
            axes.hist(values, bins=min(30, 2 * values.nunique() - 1), weights=draws["weight"])
        if np.isfinite(row.get("observed", np.nan)):
            axes.axvline(row["observed"], color=COLOURS[5])
        axes.set(xlabel=words(row["statistic"]), ylabel="Share of graphs")
    for axes in panels.flat[len(table) :]:
        axes.set_axis_off()
    line = "; the line marks the observed network" * isinstance(settings, DegreeTest)
    yield Exhibit("null_distribution", f"Graphs with the same degrees{line}", figure)
