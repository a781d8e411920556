"""The nodes and links that each file has, for its account."""

import numpy as np

from netform.base.arrays import Array, distinct, marked
from netform.base.errors import counted
from netform.reading.intake import Tallies, Tally
from netform.reading.joining.arcs import Arcs, without_loops
from netform.reading.joining.files import Files
from netform.reading.joining.links import find_links
from netform.reading.joining.presence import Presence
from netform.reading.joining.seating import Seating
from netform.reading.settings import Dataset


def count_by_file(
    files: Files,
    arcs: Arcs,
    link_count: int | None,
    presence: Presence,
    seating: Seating,
    dataset: Dataset,
    tallies: Tallies,
) -> None:
    """`arcs` are all that were reported, file after file, and `link_count` is the panel's, if it is known."""
    panel_is_the_file = len(files.reports) == 1 and presence.seats is None and presence.kept.all()
    first = 0
    for report in files.reports:
        own = arcs.rows(first, first + len(report.pairs))
        first += len(own)
        members = [] if report.members is None else seating.numbering.nodes(report.members)
        account = tallies.edges.account(report.pairs.path)
        account.nodes = _count_nodes([own.source, own.target, *members], seating)
        if dataset.keeps_two_modes:
            named = distinct(np.concatenate([own.source, own.target, *members]))
            targets = int(seating.numbering.is_target[named].sum())
            tallies.edges.note(
                report.pairs.path, f"{counted(len(named) - targets, 'source')} and {counted(targets, 'target')}"
            )
        if panel_is_the_file and link_count is not None:
            account.links = link_count  # this only saves time
        else:
            account.links = len(find_links(without_loops(own, Tally()), dataset, Tally()))

    for path, account in tallies.nodes.accounts.items():
        nodes = [seating.numbering.nodes(part.rows)[0] for part in files.nodes if part.rows.path == path]
        account.nodes = _count_nodes(nodes, seating)
    _strike_columns_read_elsewhere(files, tallies)


def _count_nodes(columns: list[Array], seating: Seating) -> int:
    is_named = np.zeros(seating.size, bool)
    for nodes in columns:
        is_named |= marked(seating.size, nodes)
    return int(np.count_nonzero(is_named))


def _strike_columns_read_elsewhere(files: Files, tallies: Tallies) -> None:
    """One file may serve as edges, nodes and dyads."""
    read_in_file: dict[str, set[str]] = {}
    for part in files.nodes + files.dyads:
        read_in_file.setdefault(part.rows.path, set()).update(
            part.table.names[index] for index in part.columns.values()
        )
    for path, read in read_in_file.items():
        of_edges = tallies.edges.accounts.get(path)
        if of_edges is None:
            continue
        of_edges.unread = [name for name in of_edges.unread if name not in read]
        if path in tallies.dyads.accounts:
            tallies.dyads.accounts[path].unread = list(of_edges.unread)
