"""All of a dataset's tables and figures. Distributions are of one wave, summed over its groups."""

from collections.abc import Iterator

import pandas as pd

from netform.base.storage import Folder, read_json
from netform.content.cells import count, fixed, significant, words
from netform.content.exhibit import Exhibit, data_notes
from netform.content.table import Section, Table
from netform.descriptives.exhibits.figures import centrality_figure, degree_figure, network_figure
from netform.descriptives.exhibits.summary import descriptives_table, turnover_table

_MOST_ROWS = 36


def _cut(rows: list[list[str]], notes: list[str], source: str) -> tuple[list[Section], list[str]]:
    return [Section(rows[:_MOST_ROWS])], notes + [f"The remaining rows are in {source}."] * (len(rows) > _MOST_ROWS)


def _distances(distances: pd.DataFrame, summary: pd.DataFrame, notes: list[str]) -> Table:
    every = (summary["nodes"].astype(float) * (summary["nodes"] - 1) / 2).sum() or float("nan")
    width = max(-(-int(distances["distance"].max()) // 20), 1) if len(distances) else 1
    pairs = distances.groupby((distances["distance"] - 1) // width)["pairs"].sum()
    names = [f"{at * width + 1}" + f" to {(at + 1) * width}" * (width > 1) for at in pairs.index]
    cells = zip([*names, "No path"], [*pairs, max(every - pairs.sum(), 0)], strict=True)
    return Table(
        [["Distance", "Pairs", "Share"]], [Section([[name, count(n), fixed(n / every, 4)] for name, n in cells])], notes
    )


def _census(census: pd.DataFrame, notes: list[str]) -> Table:
    totals = census.groupby(["group"])["count"].transform("sum")
    sums = (
        census.assign(expected=census.get("random_share", 0) * totals)
        .groupby("shape", sort=False)
        .sum(numeric_only=True)
    )
    every, is_triads = sums["count"].sum() or float("nan"), "random_share" in census
    rows = [
        [
            words(str(shape)),
            count(row["count"]),
            fixed(row["count"] / every, 4),
            fixed(row["expected"] / every, 4) if is_triads else "yes" * bool(row["identifying"]),
        ]
        for shape, row in sums.iterrows()
    ]
    if is_triads:
        return Table(
            [["Triad", "Count", "Share", "Random graph"]],
            [Section(rows)],
            [*notes, "The last column is the share expected if all pairs linked with the same probability."],
        )
    share = significant(sums.loc[sums["identifying"] > 0, "count"].sum() / every)
    note = f"Identifying tetrads can be rewired without changing a degree; their share is {share}."
    return Table([["Tetrad", "Count", "Share", "Identifying"]], [Section(rows)], [*notes, note])


def _mixing(cells: pd.DataFrame, notes: list[str]) -> Table:
    rows = [
        [name, row.ego_level, row.alter_level, count(row.links), count(row.pairs), fixed(row.link_rate, 4)]
        for name, part in cells.groupby("attribute", sort=False)
        for row in part.itertuples()
    ]
    return Table(
        [["Attribute", "From", "To", "Links", "Pairs", "Link rate"]], *_cut(rows, notes, "mixing.parquet"), stubs=3
    )


def _targets(centrality: pd.DataFrame, top: int, directed: bool, notes: list[str]) -> Table:
    best, several = centrality.nlargest(top, "social_multiplier"), centrality["group"].nunique() > 1
    rows = [
        [
            f"{row.group}: " * several + row.node,
            count(row.degree),
            fixed(row.social_multiplier),
            fixed(row.katz_bonacich),
        ]
        for row in best.itertuples()
    ]
    return Table(
        [["Agent", "In-degree" if directed else "Degree", "Social multiplier", "Katz–Bonacich"]], [Section(rows)], notes
    )


def dataset_exhibits(results: Folder, title: str, simulated: bool, targets: int) -> Iterator[Exhibit]:
    facts, summary = read_json(results.path / "descriptives.json"), results.frame("summary.parquet")
    whole = descriptives_table(summary, title, [*data_notes(simulated), *facts["notes"]])
    yield Exhibit("descriptives", "Descriptive statistics", whole)
    if len(turnover := results.frame("turnover.parquet")):
        yield Exhibit("turnover", "Turnover of links", turnover_table(turnover, data_notes(simulated)))

    def in_wave(name: str) -> pd.DataFrame:
        table = results.frame(f"{name}.parquet")
        return table[table["wave"] == facts["wave"]]

    wave = f"Wave {facts['wave']}." * (summary["wave"].nunique() > 1)
    notes = [*data_notes(simulated), wave]
    shape_notes = notes + ["Direction is ignored."] * facts["directed"]
    sampling = [note for note in facts["notes"] if note.startswith("Distances")]
    yield Exhibit(
        "distances",
        "Degrees of separation",
        _distances(in_wave("distances"), in_wave("summary"), shape_notes + sampling),
    )
    yield Exhibit("triads", "Triad census", _census(in_wave("triads"), shape_notes))
    if len(tetrads := in_wave("tetrads")):
        yield Exhibit("tetrads", "Tetrad census", _census(tetrads, shape_notes))
    if len(agents := results.frame("attributes.parquet")):
        rows = [
            [
                row.attribute + ("" if pd.isna(row.level) else f": {row.level}"),
                *map(significant, row[3:7]),
                count(row.missing),
            ]
            for row in agents.itertuples()
        ]
        header = ["Attribute", "Mean", "S.d.", "Minimum", "Maximum", "Missing"]
        yield Exhibit("attributes", "Agents' attributes", Table([header], *_cut(rows, notes, "attributes.parquet")))
    if len(pairs := results.frame("pairs.parquet")):
        rows = [[row.term, significant(row.linked_mean), significant(row.unlinked_mean)] for row in pairs.itertuples()]
        yield Exhibit(
            "pairs",
            "Means among linked and unlinked pairs",
            Table([["", "Linked", "Unlinked"]], *_cut(rows, notes, "pairs.parquet")),
        )
    if len(cells := results.frame("mixing.parquet")):
        rank = cells.groupby("attribute")["ego_level"].transform(lambda levels: pd.factorize(levels)[0])
        once = facts["directed"] | (rank <= cells.groupby(["attribute", "ego_level"]).cumcount())
        yield Exhibit("mixing", "Links within and between categories", _mixing(cells[once], notes))
    suffix, drawing = " ".join(filter(None, notes)), read_json(results.path / "drawing.json")
    if len(centrality := results.frame("centrality.parquet")):
        note = f"The social multiplier is the total effect of a unit push to one agent, at β = {facts['beta']:g}."
        yield Exhibit(
            "targets",
            "Agents to target",
            _targets(centrality, targets, facts["directed"], [*notes, note]),
        )
        yield Exhibit(
            "centrality", f"Distribution of centrality. {suffix}", centrality_figure(centrality, facts["beta"])
        )
    yield Exhibit("degrees", f"Distribution of degrees. {suffix}", degree_figure(in_wave("degrees")))
    if shown := len(drawing["degrees"]):
        part = f" {shown:,} of its {drawing['of']:,} nodes are shown." * (shown < drawing["of"])
        name = f"Group {drawing['group']}" if summary["group"].nunique() > 1 else "The network"
        yield Exhibit("network", f"{name}, with size by degree.{part} {suffix}", network_figure(drawing))
