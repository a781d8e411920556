"""Reports on ordered pairs, to links, unobserved pairs and non-respondents.

A node in a wave is the integer `wave * size + node`, here called a seat; a pair is `source's seat * size + target`.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array, distinct
from netform.base.limits import require_memory
from netform.reading.intake import Tally
from netform.reading.reports import LINK, MISSING, NO_LINK, STRUCTURAL, STRUCTURAL_LINK
from netform.reading.settings import Dataset


@dataclass(frozen=True)
class Arcs:
    size: int
    wave: Array
    source: Array
    target: Array
    state: Array
    mutual: Array  # the row stands for both directions

    def where(self, rows: Array) -> "Arcs":
        if rows.all():
            return self
        return Arcs(
            self.size, self.wave[rows], self.source[rows], self.target[rows], self.state[rows], self.mutual[rows]
        )

    def _keys(self, source: Array, target: Array) -> Array:
        return (self.wave.astype(np.int64) * self.size + source) * self.size + target

    def ordered(self) -> Array:
        forward, backward = self._keys(self.source, self.target), self.where(self.mutual)
        return distinct(np.concatenate([forward, backward._keys(backward.target, backward.source)]))

    def unordered(self) -> Array:
        return distinct(self._keys(np.minimum(self.source, self.target), np.maximum(self.source, self.target)))


def pair_frame(keys: Array, size: int) -> pd.DataFrame:
    seat, target = np.divmod(keys, size)
    wave, source = np.divmod(seat, size)
    return pd.DataFrame({"wave": wave, "source": source, "target": target}, dtype=np.int32)


def _reverse(keys: Array, size: int) -> Array:
    seat, target = np.divmod(keys, size)
    return (seat - seat % size + target) * size + seat % size


def _without(keys: Array, others: Array) -> Array:
    return keys[~np.isin(keys, others)] if len(keys) and len(others) else keys


def find_links(arcs: Arcs, dataset: Dataset, tally: Tally) -> Array:
    """The links, with an account of every row that did not become one."""
    for reason, state in (("no_link", NO_LINK), ("unobserved", MISSING), ("structural", STRUCTURAL)):
        tally.drop(reason, (arcs.state == state).sum())
    linked = arcs.where((arcs.state == LINK) | (arcs.state == STRUCTURAL_LINK))
    rows = len(linked.state)
    if dataset.directed:
        tally.drop(
            "duplicate",
            rows - len(linked.where(~linked.mutual).ordered()) - len(linked.where(linked.mutual).unordered()),
        )
        return linked.ordered()
    links = linked.unordered()
    one_way = linked.where(~linked.mutual)
    different = len(one_way.ordered()) + len(linked.where(linked.mutual).unordered())
    tally.drop("duplicate", rows - different)
    tally.drop("reverse_of_another_row", different - len(links))
    if dataset.symmetrize == "both":
        ordered = linked.ordered()
        returned = np.isin(links, ordered) & np.isin(_reverse(links, arcs.size), ordered)
        tally.drop("not_reciprocated", (~returned).sum())
        links = links[returned]
    return links


def find_unobserved(
    arcs: Arcs, dataset: Dataset, declared_silent: Array, present: Array | None, group_of: Array
) -> tuple[Array, Array]:
    """The unobserved pairs that no non-respondent accounts for, and the non-respondents' seats."""
    size = arcs.size
    missing, fixed = arcs.where(arcs.state == MISSING), arcs.where(arcs.state >= STRUCTURAL)
    if not (len(missing.state) or len(fixed.state) or len(declared_silent)):
        return np.empty(0, np.int64), declared_silent
    answered = arcs.where(arcs.state <= LINK)
    unanswered = _without(missing.ordered(), answered.ordered())

    def network_of(seats: Array) -> Array:
        return seats // size * size + group_of[seats % size]

    seats, counts = np.unique(unanswered // size, return_counts=True)
    if present is None:
        members = np.bincount(group_of)[group_of[seats % size]]
    else:
        members = pd.Series(network_of(present)).value_counts().reindex(network_of(seats)).to_numpy()
    silent = np.union1d(declared_silent, seats[counts == members - 1])
    if dataset.directed:
        pairs = np.union1d(unanswered, fixed.ordered())
        return pairs[~np.isin(pairs // size, silent)], silent
    unanswered = distinct(np.minimum(unanswered, _reverse(unanswered, size)))
    if dataset.one_report == "enough":
        networks = pd.DataFrame({"network": network_of(silent), "seat": silent})
        task = f"{dataset.edges.path}: listing the pairs of {len(silent):,} non-respondents"
        require_memory(40.0 * (networks["network"].value_counts() ** 2).sum(), task, "Leave out `one_report`.")
        both = networks.merge(networks, on="network").query("seat_x < seat_y")
        unanswered = np.union1d(unanswered, both["seat_x"] * size + both["seat_y"] % size)
        return np.union1d(_without(unanswered, answered.unordered()), fixed.unordered()), silent[:0]
    pairs = np.union1d(unanswered, fixed.unordered())
    return pairs[~np.isin(pairs // size, silent) & ~np.isin(_reverse(pairs, size) // size, silent)], silent
