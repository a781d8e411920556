"""Which pairs were not observed, and who did not respond.

A pair is unobserved if a report that it needs is missing, or if its state was structural and so not a choice. A
non-respondent's pairs are not listed, since there may be very many: the roster says who they are.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array, distinct
from netform.base.limits import require_memory
from netform.reading.edges.reports import LINK, MISSING, NO_LINK, STRUCTURAL, STRUCTURAL_LINK
from netform.reading.joining.arcs import Arcs, reversed_pairs, source_seats
from netform.reading.joining.presence import Presence
from netform.reading.joining.seating import Seating
from netform.reading.settings import Dataset

_BYTES_PER_PAIR = 40  # a rule of thumb


@dataclass(frozen=True)
class Unobserved:
    pairs: Array  # the sorted keys of those that no non-respondent accounts for
    nonrespondents: Array  # seats


def find_unobserved(arcs: Arcs, declared: Array, presence: Presence, seating: Seating, dataset: Dataset) -> Unobserved:
    """`declared` holds the seats that the node table marks as not having responded."""
    size = seating.size
    missing = arcs.in_state(MISSING)
    structural = arcs.in_state(STRUCTURAL, STRUCTURAL_LINK)
    if len(missing) == 0 and len(structural) == 0 and len(declared) == 0:
        return Unobserved(pairs=np.empty(0, np.int64), nonrespondents=declared)

    answered = arcs.in_state(NO_LINK, LINK)
    unanswered = _without(missing.ordered_pairs(), answered.ordered_pairs())  # another row may give the answer
    nonrespondents = np.union1d(declared, _answering_nothing(unanswered, presence, seating))

    if dataset.directed:  # an arc needs only its source's report
        pairs = np.union1d(unanswered, structural.ordered_pairs())
        has_silent_source = np.isin(source_seats(pairs, size), nonrespondents)
        return Unobserved(pairs[~has_silent_source], nonrespondents)

    lacking_a_report = distinct(np.minimum(unanswered, reversed_pairs(unanswered, size)))  # as unordered pairs
    if dataset.one_report == "enough":  # a pair is then unobserved only if neither end has answered for it
        candidates = np.union1d(lacking_a_report, _pairs_among(nonrespondents, seating, dataset))
        lacking_both_reports = _without(candidates, answered.unordered_pairs())
        pairs = np.union1d(lacking_both_reports, structural.unordered_pairs())
        return Unobserved(pairs, nonrespondents=np.empty(0, np.int64))

    pairs = np.union1d(lacking_a_report, structural.unordered_pairs())
    has_silent_source = np.isin(source_seats(pairs, size), nonrespondents)
    has_silent_target = np.isin(source_seats(reversed_pairs(pairs, size), size), nonrespondents)
    return Unobserved(pairs[~has_silent_source & ~has_silent_target], nonrespondents)


def _answering_nothing(unanswered: Array, presence: Presence, seating: Seating) -> Array:
    """The seats whose reports on all the others in their network are missing."""
    seats, unanswered_count = np.unique(source_seats(unanswered, seating.size), return_counts=True)
    if presence.seats is None:
        group_sizes = np.bincount(seating.numbering.group_of[presence.kept])
        network_size = group_sizes[seating.group_of(seats)]
    else:
        network_sizes = pd.Series(_network_of(presence.seats, seating)).value_counts()
        network_size = network_sizes.reindex(_network_of(seats, seating)).to_numpy()
    return seats[unanswered_count == network_size - 1]


def _pairs_among(nonrespondents: Array, seating: Seating, dataset: Dataset) -> Array:
    """The keys of all unordered pairs of non-respondents in the same network."""
    seats = pd.DataFrame({"network": _network_of(nonrespondents, seating), "seat": nonrespondents})
    pair_count = (seats["network"].value_counts() ** 2).sum()
    task = f"{dataset.edges.path}: listing the pairs of {len(nonrespondents):,} non-respondents"
    require_memory(_BYTES_PER_PAIR * float(pair_count), task, "Leave out `one_report`.")
    pairs = seats.merge(seats, on="network", suffixes=("_of_source", "_of_target"))
    pairs = pairs[pairs["seat_of_source"] < pairs["seat_of_target"]]
    return pairs["seat_of_source"].to_numpy() * seating.size + seating.node_of(pairs["seat_of_target"].to_numpy())


def _network_of(seats: Array, seating: Seating) -> Array:
    """A number that seats share if they are in the same wave and group."""
    return seating.period_of(seats) * seating.size + seating.group_of(seats)


def _without(pairs: Array, others: Array) -> Array:
    if len(pairs) == 0 or len(others) == 0:
        return pairs
    return pairs[~np.isin(pairs, others)]
