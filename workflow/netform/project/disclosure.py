"""What may be published of results that rest on restricted data. Whatever is not named here stays out.

Estimates may be, and so may aggregates over at least `minimum_agents` agents. No id of a group may be, no extreme
value, and no category with fewer agents than that.
"""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from netform.base.settings import fold
from netform.base.storage import Folder
from netform.content.cells import count, fixed
from netform.content.exhibit import Exhibit
from netform.content.table import Section, Table
from netform.models.dynamic.settings import LinkCascade
from netform.models.settings import Analysis

# A dataset's tables that sum over all the groups of a wave, and say nothing of attributes.
POOLED_KINDS = frozenset({"turnover", "distances", "triads", "tetrads"})
# An analysis's further exhibits that hold only estimates, or statistics of the whole sample.
ESTIMATE_KINDS = frozenset(
    {
        *("coefficients", "partial_effects", "bin_widths", "criterion", "given_degrees", "null_distribution"),
        *("triad_bounds", "identified_set", "preferences", "posterior", "trace", "fit_triads"),
        *("reduced_form", "projections", "utility"),
    }
)
_FIT_KEYS = ("model", "sample", "wave", "dropped", "standard_errors")
_ENDS = {"nodes": ["node"], "roster": ["node"], "dyads": ["source", "target"]}
# netform's messages quote whatever they take from the data, and put a category in brackets.
_QUOTATION = re.compile(r"""(?<!\w)['"]|\)\[|\w\[""")


def quotes_data(text: str) -> bool:
    return _QUOTATION.search(text) is not None


def agents_by_wave(summary: pd.DataFrame) -> pd.Series:
    return summary.groupby("wave", sort=False)["nodes"].sum()


def agents_behind(analysis: Analysis, sample: dict[str, int], panel: Folder) -> int:
    """How many agents an analysis's estimates rest on."""
    if "agents" in sample:
        return sample["agents"]
    if "networks_of_three" in sample:
        return 3 * sample["networks_of_three"]
    sizes = panel.frame("nodes.parquet")["group"].value_counts()
    if isinstance(analysis, LinkCascade):  # it follows one group
        return int(sizes.get(analysis.group, sizes.min()))
    return int(sizes.sum())


def totals_exhibit(summary: pd.DataFrame, minimum: int, notes: list[str]) -> Exhibit | None:
    """In place of the descriptives, which go group by group."""
    totals = summary.groupby("wave", sort=False).agg(
        networks=("nodes", "size"), nodes=("nodes", "sum"), links=("links", "sum")
    )
    totals = totals[totals["nodes"] >= minimum]
    if totals.empty:
        return None
    rows = [
        [
            str(wave),
            count(row["networks"]),
            count(row["nodes"]),
            count(row["links"]),
            fixed(row["links"] / row["nodes"], 2),
        ]
        for wave, row in totals.iterrows()
    ]
    note = f"The data are restricted, so these are totals over all groups, in each wave of at least {minimum} agents."
    table = Table([["Wave", "Networks", "Nodes", "Links", "Links per node"]], [Section(rows)], [*notes, note])
    return Exhibit("totals", "Totals over the groups", table)


def rare_categories(panel: Folder, minimum: int) -> Iterator[tuple[str, str]]:
    """Each column and level that fewer than `minimum` agents have in some wave. A pair counts for both its ends."""
    for name, ends in _ENDS.items():
        table = panel.frame(f"{name}.parquet")
        waves = ["wave"] if "wave" in table else []
        for column in table.columns.difference(["group", "wave", *ends]):
            if not pd.api.types.is_numeric_dtype(table[column]):
                holders = [table[["group", *waves, column, end]].rename(columns={end: "node"}) for end in ends]
                agents = pd.concat(holders).drop_duplicates().groupby([column, *waves]).size()
                for level in agents[agents < minimum].index.get_level_values(column).unique():
                    yield column, level


def safe_coefficients(coefficients: pd.DataFrame, rare: list[tuple[str, str]]) -> pd.DataFrame:
    """Without the indicators of rare categories, or any note that could name one."""

    def is_of_a_rare_category(term: str) -> bool:
        return any(term.endswith(f"[{level}]") and fold(column) in fold(term) for column, level in rare)

    kept = coefficients[~coefficients["term"].map(is_of_a_rare_category)].reset_index(drop=True)
    if len(kept) < len(coefficients):
        kept["note"] = kept["note"].mask(kept["note"].map(quotes_data), "the cause is withheld")
    return kept


def safe_fit(fit: dict[str, Any], terms_withheld: int, minimum: int) -> dict[str, Any]:
    warnings = [warning for warning in fit["warnings"] if not quotes_data(warning)]
    if len(warnings) < len(fit["warnings"]):
        warnings.append("Warnings that quote the restricted data are withheld.")
    if terms_withheld:
        warnings.append(f"Terms for categories of fewer than {minimum} agents are withheld ({terms_withheld}).")
    return {key: fit[key] for key in _FIT_KEYS if key in fit} | {"warnings": warnings}
