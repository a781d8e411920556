"""Which pairs are linked."""

import numpy as np

from netform.base.arrays import Array
from netform.base.errors import counted
from netform.reading.edges.reports import LINK, MISSING, NO_LINK, STRUCTURAL, STRUCTURAL_LINK
from netform.reading.intake import Tally
from netform.reading.joining.arcs import Arcs, reversed_pairs
from netform.reading.settings import Dataset


def find_links(arcs: Arcs, dataset: Dataset, tally: Tally) -> Array:
    """The sorted keys of the links, with an account of every row that did not become one."""
    tally.drop("no_link", (arcs.state == NO_LINK).sum())
    tally.drop("unobserved", (arcs.state == MISSING).sum())
    tally.drop("structural", (arcs.state == STRUCTURAL).sum())
    linked = arcs.in_state(LINK, STRUCTURAL_LINK)

    _warn_of_contradictions(arcs, linked, dataset, tally)

    # (i, j) and (j, i) are different rows, unless they stand for both directions.
    by_direction = linked.unordered_pairs_by_direction()
    different_rows = sum(map(len, by_direction))
    tally.drop("duplicate", len(linked) - different_rows)
    if dataset.directed:
        return linked.ordered_pairs()

    links = _union_of_sorted(by_direction)
    tally.drop("reverse_of_another_row", different_rows - len(links))
    if dataset.symmetrize == "either":
        return links

    reported = linked.ordered_pairs()
    is_reciprocated = np.isin(links, reported) & np.isin(reversed_pairs(links, arcs.size), reported)
    tally.drop("not_reciprocated", (~is_reciprocated).sum())
    return links[is_reciprocated]


def _warn_of_contradictions(arcs: Arcs, linked: Arcs, dataset: Dataset, tally: Tally) -> None:
    """Under a rule, or with time stamps, rows are events, and a pair is linked if any of them passes."""
    if dataset.edges.link.is_explicit or dataset.edges.time:
        return
    unlinked = arcs.in_state(NO_LINK)
    if len(unlinked) == 0:
        return
    both = np.intersect1d(unlinked.ordered_pairs(), linked.ordered_pairs(), assume_unique=True)
    if len(both):
        tally.warn(
            f"{dataset.edges.path}: for {counted(len(both), 'pair')}, one row reports a link and another none. Each is "
            "read as a link. Set `group` or `wave` if they belong to different ones, or a `threshold` if any will do."
        )


def _union_of_sorted(parts: list[Array]) -> Array:
    """A stable sort merges runs that are in order already, and is several times faster than sorting afresh."""
    keys = np.sort(np.concatenate(parts), kind="stable")
    is_repeat = np.zeros(len(keys), bool)
    is_repeat[1:] = keys[1:] == keys[:-1]
    return keys[~is_repeat]
