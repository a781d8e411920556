"""The tables of the agents' attributes, of who links with whom, and of the most central agents."""

import pandas as pd

from netform.content.cells import count, fixed, significant
from netform.content.table import Section, Table
from netform.descriptives.stored import Facts

_MOST_ROWS = 36  # a rule of thumb for what fits on a page


def attribute_table(attributes: pd.DataFrame, notes: list[str]) -> Table:
    rows = []
    for row in attributes.itertuples():
        label = row.attribute if pd.isna(row.level) else f"{row.attribute}: {row.level}"
        if "mode" in attributes:
            label = f"{str(row.mode).capitalize()}s' {label}"
        statistics = [significant(value) for value in (row.mean, row.sd, row.minimum, row.maximum)]
        rows.append([label, *statistics, count(row.missing)])
    header = ["Attribute", "Mean", "S.d.", "Minimum", "Maximum", "Missing"]
    return _first_rows(header, rows, notes, "attributes.parquet")


def pair_table(pairs: pd.DataFrame, notes: list[str]) -> Table:
    rows = [[row.term, significant(row.linked_mean), significant(row.unlinked_mean)] for row in pairs.itertuples()]
    return _first_rows(["", "Linked", "Unlinked"], rows, notes, "pairs.parquet")


def mixing_table(cells: pd.DataFrame, directed: bool, notes: list[str]) -> Table:
    if not directed:
        cells = _upper_triangles(cells)
    rows = []
    for row in cells.itertuples():
        counts = [count(row.links), count(row.pairs), fixed(row.link_rate, decimals=4)]
        rows.append([row.attribute, row.ego_level, row.alter_level, *counts])
    header = ["Attribute", "From", "To", "Links", "Pairs", "Link rate"]
    return _first_rows(header, rows, notes, "mixing.parquet", stubs=3)


def target_table(centrality: pd.DataFrame, targets: int, facts: Facts, notes: list[str]) -> Table:
    has_groups = centrality["group"].nunique() > 1
    rows = []
    for row in centrality.nlargest(targets, "social_multiplier").itertuples():
        agent = f"{row.group}: {row.node}" if has_groups else row.node
        rows.append([agent, count(row.degree), fixed(row.social_multiplier), fixed(row.katz_bonacich)])
    header = ["Agent", "In-degree" if facts.directed else "Degree", "Social multiplier", "Katz–Bonacich"]
    note = f"The social multiplier is the total effect of a unit push to one agent, at β = {facts.beta:g}."
    return Table([header], [Section(rows)], [*notes, note])


def _upper_triangles(cells: pd.DataFrame) -> pd.DataFrame:
    """Each attribute's cells are a symmetric matrix, stored row by row."""
    row = cells.groupby("attribute")["ego_level"].transform(_numbered_in_order)
    column = cells.groupby(["attribute", "ego_level"]).cumcount()
    return cells[row <= column]


def _numbered_in_order(levels: pd.Series) -> pd.Series:
    numbers, _ = pd.factorize(levels)
    return pd.Series(numbers, levels.index)


def _first_rows(header: list[str], rows: list[list[str]], notes: list[str], file: str, stubs: int = 1) -> Table:
    if len(rows) > _MOST_ROWS:
        notes = [*notes, f"The remaining rows are in {file}."]
    return Table([header], [Section(rows[:_MOST_ROWS])], notes, stubs)
