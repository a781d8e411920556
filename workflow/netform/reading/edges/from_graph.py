"""Graph files, which list their own nodes and may give them attributes."""

from netform.reading.cells import values
from netform.reading.edges.reports import Reports, read_states
from netform.reading.edges.time_bins import read_bins
from netform.reading.formats.graphs.graph import Graph
from netform.reading.intake import Tally
from netform.reading.paths import Match
from netform.reading.rows import locate
from netform.reading.settings import Edges


def reports_from_graph(graph: Graph, match: Match, file: Edges, tally: Tally) -> Reports:
    edges = graph.edges
    sources = values.texts(edges.columns[edges.find("source")])
    targets = values.texts(edges.columns[edges.find("target")])
    states = read_states(edges, edges.find(file.link.column or "weight"), file, tally)
    bins = read_bins(edges, file.time) if file.time else None
    pairs = locate(edges, match, file).with_ends(sources, targets)
    tally.read += len(edges)

    node_ids = values.texts(graph.nodes.columns[graph.nodes.find("id")])
    without_wave_column = file.model_copy(update={"wave": None})  # that is a column of the edges alone
    return Reports(
        pairs,
        states,
        two_way=graph.two_way,
        bins=bins,
        members=locate(graph.nodes, match, without_wave_column).with_ends(node_ids),
        others_are_absent=match.wave is not None,
        attributes=graph.nodes,
    )
