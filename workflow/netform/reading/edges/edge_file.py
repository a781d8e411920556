"""Hand an edge file to the reader of its form."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from netform.base.errors import NetformError
from netform.reading.cells.table import Table
from netform.reading.edges.from_graph import reports_from_graph
from netform.reading.edges.from_list import reports_from_list
from netform.reading.edges.from_matrix import reports_from_matrix
from netform.reading.edges.reports import Reports
from netform.reading.edges.two_modes import reports_from_rectangle
from netform.reading.evidence.matrix import Matrix
from netform.reading.evidence.rectangle import Rectangle
from netform.reading.evidence.shape import find_shape
from netform.reading.evidence.undecided import ADJACENCY, Undecided
from netform.reading.formats.graphs.graph import Graph
from netform.reading.formats.recognise import read_file
from netform.reading.intake import Tally
from netform.reading.paths import Match
from netform.reading.rows import locate_by_path
from netform.reading.settings import Edges


def read_reports(match: Match, file: Edges, tally: Tally) -> Reports:
    content = read_file(match.path, file, tally)
    if isinstance(content, Graph):
        _refuse_keys_of_lists(match, file)
        return reports_from_graph(content, match, file, tally)
    if not content.names:
        return _empty_wave(match, file, tally)
    try:
        return _reports_from_table(content, match, file, tally)
    except NetformError as error:
        may_be_adjacency = content.is_ragged and file.layout is None and not file.named_columns()
        if not may_be_adjacency or ADJACENCY.advice() in str(error):
            raise
        if isinstance(error, Undecided):
            raise Undecided(error.doubt, *error.readings, ADJACENCY) from error
        raise NetformError(f"{error} {ADJACENCY.advice()}") from error


def _reports_from_table(table: Table, match: Match, file: Edges, tally: Tally) -> Reports:
    shape = find_shape(table, file, tally)
    if isinstance(shape, Matrix):
        _refuse_keys_of_lists(match, file)
        return reports_from_matrix(shape, match, file, tally)
    if isinstance(shape, Rectangle):
        _refuse_keys_of_lists(match, file)
        return reports_from_rectangle(shape, match, file, tally)
    return reports_from_list(shape, match, file, tally)


def _refuse_keys_of_lists(match: Match, file: Edges) -> None:
    if file.nobody or file.split:
        raise NetformError(f"{match.path}: it lists its own nodes, so `nobody` and `split` do not apply. Remove them.")


def _empty_wave(match: Match, file: Edges, tally: Tally) -> Reports:
    """An empty file is a network without links if its path names a wave, and otherwise a mistake."""
    if match.wave is None:
        raise NetformError(f"{match.path}: the file is empty.")
    tally.note(str(match.path), "empty")
    no_labels = pa.array([], pa.string()).dictionary_encode()
    pairs = locate_by_path(match, count=0).with_ends(no_labels, no_labels)
    if file.group:  # a column would have named the groups
        pairs = replace(pairs, group=no_labels)
    return Reports(pairs, states=np.empty(0, np.int8))
