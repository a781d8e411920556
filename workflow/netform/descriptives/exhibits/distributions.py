"""The tables of distances, triads and tetrads. Each is given one wave's rows, and sums over its groups."""

import math

import pandas as pd

from netform.content.cells import count, fixed, significant, words
from netform.content.table import Section, Table

_MOST_DISTANCE_ROWS = 20  # past this, a row covers several distances
_SHARE_DECIMALS = 4  # as in Graham (2014, Tables 1 and 2)


def distance_table(distances: pd.DataFrame, sizes: pd.Series, notes: list[str]) -> Table:
    """`sizes` are the groups' numbers of nodes."""
    all_pairs = _total(sizes.astype(float) * (sizes - 1) / 2)
    longest = distances["distance"].max() if len(distances) else 1
    width = math.ceil(longest / _MOST_DISTANCE_ROWS)
    first_of_row = 1 + (distances["distance"] - 1) // width * width
    connected = distances["pairs"].groupby(first_of_row).sum()

    pairs_by_label = {}
    for first, pairs in zip(connected.index, connected, strict=True):
        label = str(first) if width == 1 else f"{first} to {first + width - 1}"
        pairs_by_label[label] = pairs
    pairs_by_label["No path"] = max(all_pairs - connected.sum(), 0)
    rows = [[label, count(pairs), _share(pairs, all_pairs)] for label, pairs in pairs_by_label.items()]
    return Table([["Distance", "Pairs", "Share"]], [Section(rows)], notes)


def triad_table(triads: pd.DataFrame, notes: list[str]) -> Table:
    triads_in_group = triads.groupby("group")["count"].transform("sum")
    triads = triads.assign(expected=triads["random_share"] * triads_in_group)
    by_shape = triads.groupby("shape", sort=False)[["count", "expected"]].sum()
    total = _total(by_shape["count"])
    rows = []
    for shape, row in by_shape.iterrows():
        shares = [_share(row["count"], total), _share(row["expected"], total)]
        rows.append([words(str(shape)), count(row["count"]), *shares])
    note = "The last column is the share expected if all pairs linked with the same probability."
    return Table([["Triad", "Count", "Share", "Random graph"]], [Section(rows)], [*notes, note])


def tetrad_table(tetrads: pd.DataFrame, notes: list[str]) -> Table:
    by_shape = tetrads.groupby("shape", sort=False).agg({"count": "sum", "identifying": "any"})
    total = _total(by_shape["count"])
    rows = []
    for shape, row in by_shape.iterrows():
        identifying = "yes" if row["identifying"] else ""
        rows.append([words(str(shape)), count(row["count"]), _share(row["count"], total), identifying])
    share = by_shape.loc[by_shape["identifying"], "count"].sum() / total
    note = f"Identifying tetrads can be rewired without changing a degree; their share is {significant(share)}."
    return Table([["Tetrad", "Count", "Share", "Identifying"]], [Section(rows)], [*notes, note])


def _total(counts: pd.Series) -> float:
    """NaN in place of zero, so that a share of it is shown as missing."""
    total = counts.sum()
    return total if total > 0 else math.nan


def _share(part: float, total: float) -> str:
    return fixed(part / total, _SHARE_DECIMALS)
