"""Warnings about a panel that could be read, but is probably not what the user meant."""

import pandas as pd

from netform.base.errors import listing
from netform.networks.panel import Panel
from netform.reading.cells import values
from netform.reading.intake import Tally
from netform.reading.joining.seating import Seating
from netform.reading.settings import Dataset

# Rules of thumb.
_FEW_ORDERED_PAIRS = 12  # those of four nodes, which may well all be linked
_FEW_WORDS = 3  # if at most one id in this many is not a whole number, those may be slips


def warn_of_likely_mistakes(panel: Panel, seating: Seating, dataset: Dataset, tally: Tally) -> None:
    ids = seating.numbering.ids.labels.to_pandas()
    for doubt in (_doubt_about_links(panel), _doubt_about_ids(ids)):
        if doubt is not None:
            tally.warn(f"{dataset.edges.path}: {doubt}")


def _doubt_about_links(panel: Panel) -> str | None:
    if len(panel.edges) == 0:
        return "no row is a link."
    network_sizes = panel.surveys["group"].map(panel.nodes["group"].value_counts())
    ordered_pairs = (network_sizes * (network_sizes - 1)).sum()
    linked_ordered_pairs = len(panel.edges) if panel.directed else 2 * len(panel.edges)
    if linked_ordered_pairs == ordered_pairs and ordered_pairs > _FEW_ORDERED_PAIRS:
        return "every pair is linked. If a column says which pairs are, name it as `link`."
    return None


def _doubt_about_ids(ids: pd.Series) -> str | None:
    is_whole_number = ids.str.isdecimal() & ids.str.isascii()
    words = ids[~is_whole_number]
    if words.empty:
        return None
    alike = values.lookalikes(ids)
    if alike:
        return f"these ids look alike, and are different nodes: {listing(alike)}."
    if len(words) <= len(ids) / _FEW_WORDS:
        return f"most ids are whole numbers, but not {listing(words)}. Each is read as a node."
    blanks = words[words.str.lower().isin(values.NUMERIC_BLANKS)]
    if not blanks.empty:
        return f"{listing(blanks)} is read as a node's id, not as a missing value."
    return None
