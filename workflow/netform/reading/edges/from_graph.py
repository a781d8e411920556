"""Graph files, which list their own nodes and may give them attributes."""

from dataclasses import replace

from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.edges.reports import LINK, Reports, read_states, rule_in_words
from netform.reading.edges.time_bins import read_bins
from netform.reading.edges.two_modes import with_modes
from netform.reading.edges.unread import check_unread
from netform.reading.evidence.ends import Ends
from netform.reading.evidence.identities import by_labels
from netform.reading.evidence.shape import PairList
from netform.reading.formats.graphs.graph import Graph
from netform.reading.intake import Tally
from netform.reading.paths import Match
from netform.reading.rows import Rows, locate
from netform.reading.settings import Edges

_BOOKKEEPING = ("id", "key", "label", "networkx_key", "value", "weight")  # attributes that no user would miss


def reports_from_graph(graph: Graph, match: Match, file: Edges, tally: Tally) -> Reports:
    if file.is_two_mode:
        graph = with_modes(graph, file)
        file = file.model_copy(update={"identity": "codes"})  # the ids are settled
    edges = graph.edges
    link_column = edges.find(file.link.column or "weight")
    states = read_states(edges, link_column, file, tally)
    if file.link.column or file.link.is_explicit or (states != LINK).any():
        tally.note(edges.path, rule_in_words(edges.describe(link_column), file))
    else:
        tally.note(edges.path, "each edge is a link")
    bins = read_bins(edges, file.time) if file.time else None
    pairs = _rows(edges, [0, 1], match, file)
    tally.read += len(edges)

    used = [edges.find(name) for name in (file.group, file.wave, file.time_column) if name]
    used += [link_column, *(index for index, name in enumerate(edges.names) if name in _BOOKKEEPING)]
    if graph.presence is not None and not (file.wave or file.time or "time" in file.unread):
        used.append(edges.find("time"))
        warning = (
            f"{edges.path}: the links of all times are merged. Set `wave: time`, or `unread: time` if that is meant."
        )
        tally.warn_once("brackets", warning)
    check_unread(PairList(edges, Ends(0, (1,)), used), pairs, None, file, tally, has_link_column=True)

    without_wave_column = file.model_copy(update={"wave": None})  # that is a column of the edges alone
    nodes = _rows(graph.nodes, [0], match, without_wave_column)
    if graph.is_target is not None:
        nodes = replace(nodes, is_target=graph.is_target)
    members = nodes
    if graph.presence is not None and file.wave in graph.presence.names:
        members = _rows(graph.presence, [0], match, file)
    return Reports(
        pairs,
        states,
        two_way=graph.two_way,
        bins=bins,
        members=members,
        others_are_absent=members.wave is not None,
        declared=nodes,
        attributes=graph.nodes,
    )


def _rows(table: Table, id_columns: list[int], match: Match, file: Edges) -> Rows:
    ends = [values.texts(table.columns[index]) for index in id_columns]
    labels = table.labels.get(id_columns[0])
    if file.identity == "labels":
        ends = [by_labels(ids, labels, table.path) for ids in ends]
    rows = locate(table, match, file).with_ends(*ends)
    return rows if file.identity else replace(rows, labels=labels)
