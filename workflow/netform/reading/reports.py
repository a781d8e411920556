"""An edge file of any form, as reports on ordered pairs."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.reading.cells import values
from netform.reading.cells.headers import find_ends, settle_header
from netform.reading.cells.table import Table
from netform.reading.formats.graphs import Graph
from netform.reading.formats.recognise import read_file
from netform.reading.intake import Tally
from netform.reading.matrix import looks_like_matrix, read_matrix
from netform.reading.paths import Match
from netform.reading.rows import Rows, locate, without_repeated_header
from netform.reading.settings import Edges
from netform.reading.waves import time_bins

NO_LINK, LINK, MISSING, STRUCTURAL, STRUCTURAL_LINK = range(5)
_LINK_NAMES = {"link", "links", "linked", "tie", "edge", "weight", "value"}


@dataclass(frozen=True)
class Reports:
    pairs: Rows
    states: Array
    mutual: Array | bool = False
    members: list[Rows] = field(default_factory=list)  # nodes that the file names apart from its pairs
    lists_members: bool = False  # nodes that it does not name were absent from its wave
    is_matrix: bool = False
    attributes: Table | None = None  # of members[0]
    bins: Array | None = None
    dated: bool = False


def read_reports(match: Match, file: Edges, tally: Tally) -> Reports:
    content = read_file(match.path, file, tally)
    if isinstance(content, Graph):
        return _from_graph(content, match, file, tally)
    if not content.names:
        if match.wave is None:
            raise NetformError(f"{match.path}: the file is empty.")
        nobody = pa.array([], pa.string()).dictionary_encode()
        group = nobody if file.group else values.constant(match.group or "all", 0)
        return Reports(Rows(content.path, group, values.constant(match.wave, 0), [nobody] * 2), np.empty(0, np.int8))
    if file.layout == "matrix" or (file.layout is None and not file.named_columns() and looks_like_matrix(content)):
        return _from_matrix(content, match, file, tally)
    return _from_list(settle_header(content, file), match, file, tally)


def _states(table: Table, index: int, file: Edges, tally: Tally) -> Array:
    answers = values.answers(table, index, file.link, [*file.missing, *(() if file.link.values else file.structural)])
    if warning := values.unused_values(table, index, file.link):
        tally.warn(warning)
    states = np.where(np.isnan(answers), MISSING, answers).astype(np.int8)
    fixed = values.listed_cells(table, index, file.structural)
    states[fixed] = np.where(states[fixed] == LINK, STRUCTURAL_LINK, STRUCTURAL)
    return states


def _from_list(table: Table, match: Match, file: Edges, tally: Tally) -> Reports:
    roles = (file.group, file.wave, file.link.column, file.time and file.time.column)
    used = [table.find(name) for name in roles if name]
    source, targets = find_ends(table, file.source, file.target, used)
    table = without_repeated_header(table, source, tally)
    if file.link.column:
        states = _states(table, table.find(file.link.column), file, tally)
    else:
        _refuse_unread_link_column(table, [source, *targets, *used], file)
        states = np.full(len(table), LINK, np.int8)
    bins, dated = time_bins(table, file.time) if file.time else (None, False)
    if len(targets) == 1:
        with ThreadPoolExecutor(2) as pool:
            ends = list(pool.map(partial(values.ids, table), (source, targets[0])))
        tally.read += len(table)
        return Reports(Rows(table.path, *locate(table, match, file), ends), states, bins=bins, dated=dated)
    senders = Rows(table.path, *locate(table, match, file), [values.ids(table, source)])
    named = pa.concat_arrays([values.ids(table, index, blank_ok=True).dictionary_decode() for index in targets])
    coded = named.dictionary_encode()
    blanks = ["", *file.missing]
    labels = coded.dictionary
    if (
        pc.all(pc.match_substring_regex(labels, r"^(-?\d*|NA|\.)$")).as_py()
        and "NA" not in senders.ends[0].dictionary.to_pylist()
    ):
        blanks += ["NA", "."]
    filled = np.flatnonzero(~values.spread(coded, values.among(labels, np.full(len(labels), np.nan), blanks)))
    rows = filled % max(len(table), 1)
    pairs = senders.take(rows)
    tally.read += len(rows)
    pairs = replace(pairs, ends=[*pairs.ends, named.take(filled).dictionary_encode()])
    return Reports(pairs, states[rows], members=[senders], bins=None if bins is None else bins[rows], dated=dated)


def _refuse_unread_link_column(table: Table, used: list[int], file: Edges) -> None:
    if file.link.is_explicit or file.structural:
        raise NetformError(f"{table.path}: the link rule needs the `column` that it applies to.")
    for index, name in enumerate(table.names):
        if index not in used and fold(name) in _LINK_NAMES:
            zeros = values.listed_cells(table, index, ["0", "no", "false"])
            if zeros.any():
                raise table.error(
                    int(zeros.argmax()),
                    f"{name!r} is 0 here, yet every row would count as a link. Set `link: {name}` to read that column.",
                )


def _from_graph(graph: Graph, match: Match, file: Edges, tally: Tally) -> Reports:
    table = graph.edges
    ends = [values.texts(column) for column in table.columns[:2]]
    states = _states(table, table.find(file.link.column or "weight"), file, tally)
    bins, dated = time_bins(table, file.time) if file.time else (None, False)
    tally.read += len(table)
    pairs = Rows(table.path, *locate(table, match, file), ends)
    whole_file = file.model_copy(update={"wave": None})
    nodes = Rows(table.path, *locate(graph.nodes, match, whole_file), [values.texts(graph.nodes.columns[0])])
    return Reports(pairs, states, graph.mutual, [nodes], match.wave is not None, False, graph.nodes, bins, dated)


def _from_matrix(table: Table, match: Match, file: Edges, tally: Tally) -> Reports:
    nodes, cells = read_matrix(table, file)
    size, coded = len(nodes), values.texts(cells.columns[0])
    cells = replace(cells, columns=[pa.chunked_array([coded])])
    diagonal, lower = np.eye(size, dtype=bool), np.tri(size, k=-1, dtype=bool)
    off_diagonal = cells.select(~diagonal.ravel())
    if not file.link.is_explicit:
        labels = values.texts(off_diagonal.columns[0])
        expected = ["0", "1", "true", "false", *values.NUMERIC_BLANKS, *file.missing, *file.structural]
        advice = "is neither 0 nor 1. Set a `link` threshold or values, or list it as `missing` or `structural`."
        known = values.among(labels.dictionary, values.numbers(cells, labels.dictionary)[0], expected)
        values.refuse(off_diagonal, 0, labels, ~known, advice)
    states = np.full((size, size), NO_LINK, np.int8)
    states[~diagonal] = _states(off_diagonal, 0, file, tally)
    blank = values.listed_cells(cells, 0, [""]).reshape(size, size)
    unused = next((half for half in (lower, lower.T) if blank[half].all() and not blank[half.T].any()), None)
    if (
        unused is None
        and (blank & ~diagonal).any()
        and "" not in file.missing
        and not (states[~diagonal] == NO_LINK).any()
    ):
        states[blank] = NO_LINK
        tally.warn(f"{table.path}: the matrix has blanks and no zeros, so blanks are read as no link.")
    # RSiena marks a node that was not in the network with structural codes in all of its row and column.
    fixed = (states == STRUCTURAL) | diagonal
    present = ~(fixed.all(axis=0) & fixed.all(axis=1))
    wanted = ~diagonal & np.outer(present, present)
    tally.read += size * size
    tally.drop("diagonal", size)
    tally.drop("absent_node", (~diagonal & ~wanted).sum())
    if unused is not None:
        tally.drop("blank_half", (wanted & unused).sum())
        wanted &= ~unused
    # A zero matters later only as the other end's answer to a missing report.
    kept = wanted & ((states != NO_LINK) | (states.T == MISSING))
    tally.drop("no_link", (wanted & ~kept).sum())
    labels = pa.array(nodes, pa.string())

    def rows(*ends: Array) -> Rows:
        coded_ends = [pa.DictionaryArray.from_arrays(end.astype(np.int32), labels) for end in ends]
        return Rows(table.path, *locate(replace(cells, lines=ends[0]), match, file), coded_ends)

    return Reports(
        rows(*np.nonzero(kept)), states[kept], unused is not None, [rows(np.flatnonzero(present))], True, True
    )
