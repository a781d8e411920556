"""Warnings about a panel that could be read, but is probably not what the user meant."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import marked
from netform.base.errors import listing
from netform.networks.panel import Panel
from netform.reading.edges.reports import LINK
from netform.reading.evidence.two_kinds import TWO_MODE_ADVICE
from netform.reading.intake import Tallies, Tally
from netform.reading.joining.arcs import Arcs
from netform.reading.joining.files import Files
from netform.reading.joining.odd_ids import warn_of_odd_ids
from netform.reading.joining.seating import Seating
from netform.reading.settings import Dataset

# Rules of thumb.
_FEW_ORDERED_PAIRS = 12  # those of four nodes, which may well all be linked
_FEW_LINKS = 5  # may well run from some nodes to others
_MANY_LINKS = 20
_FEW_NODES = 3  # in a wave, may well be new


def warn_of_likely_mistakes(
    panel: Panel, arcs: Arcs, files: Files, seating: Seating, dataset: Dataset, tallies: Tallies
) -> None:
    """`arcs` are the reports, which have a direction even where the panel has none."""
    path = dataset.edges.path
    tally = tallies.edges
    linked = arcs.in_state(LINK)
    if len(panel.edges) or not dataset.project:  # an empty projection has its own warning
        _warn_of_all_or_none(panel, path, tally)
    warn_of_odd_ids(linked, files, seating, path, tally)
    if not files.members() and not dataset.two_mode:
        _warn_of_separate_ends(arcs, path, tally)
    if dataset.edges.time is None:  # a bin may be too short for anyone to recur
        _warn_of_separate_waves(panel, seating, path, tally)
    if dataset.directed:
        _warn_of_undirected_files(files, tally)
    for own in [files.of_mode(False), files.of_mode(True)] if panel.two_mode else [files]:
        _warn_of_strangers_among_dyads(own, tallies.dyads)


def _warn_of_all_or_none(panel: Panel, path: str, tally: Tally) -> None:
    if len(panel.edges) == 0:
        tally.warn(f"{path}: no row is a link.")
        return
    network_sizes = panel.surveys["group"].map(panel.nodes["group"].value_counts())
    ordered_pairs = (network_sizes * (network_sizes - 1)).sum()
    if panel.two_mode:
        sources = panel.surveys["group"].map(panel.nodes[~panel.is_target]["group"].value_counts())
        ordered_pairs = (sources * (network_sizes - sources)).sum()
    linked_ordered_pairs = len(panel.edges) if panel.directed else 2 * len(panel.edges)
    if linked_ordered_pairs == ordered_pairs and ordered_pairs > _FEW_ORDERED_PAIRS:
        tally.warn(f"{path}: every pair is linked. Name the column that says which are as `link`, with its `values`.")


def _warn_of_separate_ends(arcs: Arcs, path: str, tally: Tally) -> None:
    is_source = marked(arcs.size, arcs.source)
    if len(arcs) < _FEW_LINKS or is_source[arcs.target].any():
        return
    sources = np.count_nonzero(is_source)
    targets = np.count_nonzero(marked(arcs.size, arcs.target))
    both_recur = max(sources, targets) < len(arcs)
    if min(sources, targets) > 1 and (both_recur or len(arcs) >= _MANY_LINKS):
        doubt = f"{path}: the two ends share no ids. Are they the right columns, and coded alike?"
        tally.doubt("two_kinds", "", f"{doubt} {TWO_MODE_ADVICE}")


def _warn_of_separate_waves(panel: Panel, seating: Seating, path: str, tally: Tally) -> None:
    """A wave whose links join none of the nodes that its groups had before."""
    if len(panel.waves) == 1:
        return
    group_of = seating.numbering.group_of
    was_linked = np.zeros(seating.size, bool)
    linked_in_group = np.zeros(len(seating.numbering.groups.labels), np.int64)
    sources = panel.edges["source"].to_numpy()
    targets = panel.edges["target"].to_numpy()
    starts = np.searchsorted(panel.edges["wave"].to_numpy(), np.arange(len(panel.waves) + 1))
    for period, wave in enumerate(panel.waves):
        links = slice(starts[period], starts[period + 1])
        nodes = np.flatnonzero(marked(seating.size, sources[links]) | marked(seating.size, targets[links]))
        could_recur = nodes[linked_in_group[group_of[nodes]] > _FEW_NODES]
        if len(could_recur) > _FEW_NODES and not was_linked[nodes].any():
            doubt = f"{path}: wave {wave} has no node in common with those before it. Are the ids spelt alike?"
            tally.doubt("separate_waves", "", doubt)
            return
        linked_in_group += np.bincount(group_of[nodes[~was_linked[nodes]]], minlength=len(linked_in_group))
        was_linked[nodes] = True


def _warn_of_undirected_files(files: Files, tally: Tally) -> None:
    for report in files.reports:
        if len(report.pairs) > 0 and np.all(report.two_way):
            doubt = (
                f"{report.pairs.path}: the file is undirected, and the dataset `directed`, so each link is two arcs."
            )
            tally.doubt("undirected_file", "", doubt)


def _warn_of_strangers_among_dyads(files: Files, tally: Tally) -> None:
    """Without a node table to refuse them, they would all be added as isolates."""
    if not files.dyads or files.nodes:
        return
    in_links = pa.concat_arrays([end.dictionary for rows in files.of_edge_files() for end in rows.ends])
    in_dyads = pa.concat_arrays([end.dictionary for part in files.dyads for end in part.rows.ends])
    path = files.dyads[0].rows.path
    strangers = in_dyads.filter(pc.invert(pc.is_in(in_dyads, in_links))).unique()
    lacking = in_links.filter(pc.invert(pc.is_in(in_links, in_dyads))).unique()
    if len(in_links) and len(strangers) == len(in_dyads.unique()) > 0:
        tally.warn(f"{path}: none of its ids is in the links, so each is read as a further node.")
    elif len(strangers) and len(lacking) and tally.account(path).keys.get("layout") == "matrix":
        tally.warn(
            f"{path}: it has {listing(strangers.to_pylist())} and lacks {listing(lacking.to_pylist())}, unlike the "
            "links. If it follows the network's order, whatever its labels, set `by_position: true`."
        )
