"""Which nodes belong to the panel, and in which waves they were there."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array, distinct, marked
from netform.base.errors import NetformError
from netform.reading.cells.meanings import is_usual_code
from netform.reading.intake import Tallies, Tally
from netform.reading.joining.arcs import Arcs
from netform.reading.joining.files import Files
from netform.reading.joining.seating import MOST_NAMED, Seating, listing_of_first
from netform.reading.joining.waves import NO_SUCH_WAVE
from netform.reading.settings import Dataset


@dataclass(frozen=True)
class Presence:
    kept: Array  # [node]: it belongs to the panel
    seats: Array | None = None  # those that were taken, sorted; None if no file says, so that all always were


def apply_node_table(
    arcs: Arcs, table: pd.DataFrame | None, seating: Seating, dataset: Dataset, tallies: Tallies
) -> tuple[Arcs, Presence]:
    """Nodes that the table lacks are refused, added, or dropped with their arcs, as `unlisted_nodes` says.

    A table with waves must have a row for each wave in which a node has an arc.
    """
    everyone = np.ones(seating.size, bool)
    if table is None:
        return arcs, Presence(kept=everyone)

    is_listed = marked(seating.size, table["node"].to_numpy())
    if "wave" in table:
        seats = seating.seats(table["wave"], table["node"])
        has_listed_ends, unlisted_seats = _check_seats(arcs, seats, seating)
        if dataset.unlisted_nodes == "add":
            seats = np.union1d(seats, unlisted_seats)
    else:
        seats = None
        has_listed_ends = is_listed[arcs.source] & is_listed[arcs.target]
        unlisted_seats = np.empty(0, np.int64)
    _report_unlisted(np.flatnonzero(~is_listed), unlisted_seats, seating, dataset, tallies.nodes)

    if dataset.unlisted_nodes == "drop":
        tallies.edges.drop("not_in_node_table", (~has_listed_ends).sum())
        return arcs.where(has_listed_ends), Presence(kept=is_listed, seats=seats)
    return arcs, Presence(kept=everyone, seats=seats)


def _check_seats(arcs: Arcs, listed_seats: Array, seating: Seating) -> tuple[Array, Array]:
    """Whether both ends of each arc are listed in its wave; and the seats of the ends that are not."""
    ends = np.stack([seating.seats(arcs.period, arcs.source), seating.seats(arcs.period, arcs.target)])
    is_listed = np.isin(ends, listed_seats)
    source_is_listed, target_is_listed = is_listed
    return source_is_listed & target_is_listed, distinct(ends[~is_listed])


def _report_unlisted(nodes: Array, seats: Array, seating: Seating, dataset: Dataset, tally: Tally) -> None:
    """Names the nodes that have no row at all, or if there are none, those that lack one in some wave."""
    is_target = seating.numbering.is_target
    if len(nodes):
        if dataset.unlisted_nodes == "refuse":  # the message names one table
            nodes = nodes[is_target[nodes] == is_target[nodes[0]]]
        first = [seating.describe([node]) for node in nodes[:MOST_NAMED]]
        unlisted = listing_of_first(first, len(nodes))
    elif len(seats):
        first_seats = seats[:MOST_NAMED]
        places = zip(seating.node_of(first_seats), seating.period_of(first_seats), strict=True)
        first = [seating.describe([node], period) for node, period in places]
        unlisted = listing_of_first(first, len(seats))
    else:
        return

    first_node = nodes[0] if len(nodes) else seating.node_of(seats[0])
    table = dataset.nodes or (dataset.target_nodes if is_target[first_node] else dataset.source_nodes)
    assert table is not None
    problem = f"{table.path}: no row for {unlisted}"
    match dataset.unlisted_nodes:
        case "refuse":
            remedy = "Add them, or set `unlisted_nodes` to 'add' or 'drop'."
            if table.id is None and not table.paired and not table.by_position:
                remedy += (
                    " If the ids are in another column, set `id`; if rows follow the network's order, `by_position`."
                )
            if table.by_position:
                remedy += " By position, the first row is node 1."
            elif dataset.two_mode:
                remedy += " Are the sources and targets the right way round? With value labels, check `identity`."
            elif any(name == "0" or is_usual_code(name) for name in first):
                remedy += " List a code for nobody under the edges' `nobody`."
            raise NetformError(f"{problem}, which the other files name. {remedy}")
        case "add":
            tally.warn(f"{problem}; added without attributes.")
        case "drop":
            tally.warn(f"{problem}; dropped.")


def apply_member_lists(presence: Presence, files: Files, seating: Seating, dataset: Dataset, tally: Tally) -> Presence:
    """A matrix, or a graph file for one wave, names all who were there. Others were absent."""
    if not any(report.others_are_absent for report in files.reports):
        return presence
    by_file = []
    for members in files.members():
        [nodes] = seating.numbering.nodes(members)
        by_file.append(seating.seats(seating.waves.periods(members), nodes))
    named = distinct(np.concatenate(by_file))
    named = named[seating.period_of(named) != NO_SUCH_WAVE]  # a layer may have waves that the edges lack
    if presence.seats is None:
        seats = named[presence.kept[seating.node_of(named)]]
    else:
        seats = np.intersect1d(presence.seats, named)

    is_ever_present = marked(seating.size, seating.node_of(seats))
    never_present = (presence.kept & ~is_ever_present).sum()
    if never_present:
        tally.warn(f"{dataset.edges.path}: {never_present:,} nodes are in no network, and count as absent.")
    return replace(presence, seats=seats)
