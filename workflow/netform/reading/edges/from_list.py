"""Edge lists: a row for each pair, or a row for each node with its nominations."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.edges.nominees import find_nominees
from netform.reading.edges.reports import LINK, Reports, read_states, rule_in_words
from netform.reading.edges.time_bins import read_bins
from netform.reading.edges.unread import check_unread
from netform.reading.evidence.shape import PairList
from netform.reading.evidence.two_kinds import warn_of_two_kinds
from netform.reading.intake import Tally
from netform.reading.nodes_named import read_nodes_named
from netform.reading.paths import Match
from netform.reading.rows import locate
from netform.reading.settings import Edges

# By the values of Gephi's column Type.
_HOLDS_BOTH_WAYS = {"Directed": False, "Undirected": True, "Mutual": True, "directed": False, "undirected": True}


def reports_from_list(shape: PairList, match: Match, file: Edges, tally: Tally) -> Reports:
    """A report for each row, or for each nomination. A blank id is an error, except among nominations.

    `file` is the config's block for it. `match` has the group or wave that its path gives, if any.
    """
    table = shape.table
    states = _states(table, file, tally)
    bins = read_bins(table, file.time) if file.time else None
    two_way: Array | bool = table.is_undirected
    type_column = _type_column(shape, file)
    if type_column is not None:
        two_way = _holds_both_ways(table, type_column, tally)
        shape = replace(shape, used=[*shape.used, type_column])

    nominees = find_nominees(shape, file, tally)
    named = read_nodes_named([(table, shape.ends.source), *nominees.places], file, tally)
    senders, *targets = named.columns
    located = replace(locate(table, match, file), labels=named.labels)
    rows = nominees.rows
    if rows is None:
        reports = Reports(located.with_ends(senders, targets[0]), states, two_way, bins)
    else:
        every_target = pa.concat_arrays([column.dictionary_decode() for column in targets]).dictionary_encode()
        reports = Reports(
            pairs=located.take(rows).with_ends(senders.take(rows), every_target),
            states=states[rows],
            two_way=np.broadcast_to(two_way, len(table))[rows],
            bins=None if bins is None else replace(bins, numbers=bins.numbers[rows]),
            members=located.with_ends(senders),
        )
    tally.read += len(reports.pairs)

    check_unread(shape, reports.pairs, rows, file, tally, has_link_column=file.link.column is not None)
    if file.is_two_mode:
        end_names = (table.names[shape.ends.source], table.names[shape.ends.targets[0]])
        return replace(reports, two_way=False, end_names=end_names)  # a link has no direction but from its source
    if rows is None and not table.labels:
        warn_of_two_kinds(table, shape.ends, tally)
    return reports


def _states(table: Table, file: Edges, tally: Tally) -> Array:
    if file.link.column:
        index = table.find(file.link.column)
        tally.note(table.path, rule_in_words(table.describe(index), file))
        return read_states(table, index, file, tally)
    if file.link.is_explicit or file.structural:
        raise NetformError(
            f"{table.path}: the link rule needs the `column` that it applies to, or else `layout: matrix`."
        )
    tally.note(table.path, "each is a link")
    return np.full(len(table), LINK, np.int8)


def _type_column(shape: PairList, file: Edges) -> int | None:
    """Gephi's, which says of each row whether it is directed."""
    table = shape.table
    for index, name in enumerate(table.names):
        is_free = index not in shape.used and fold(name) not in map(fold, file.unread)
        if fold(name) == "type" and is_free and len(table) > 0:
            kinds = set(values.coded_column(table, index).dictionary.to_pylist())
            if kinds <= _HOLDS_BOTH_WAYS.keys():
                return index
    return None


def _holds_both_ways(table: Table, index: int, tally: Tally) -> Array:
    tally.note(table.path, f"{table.describe(index)} says which rows hold both ways")
    coded = values.coded_column(table, index)
    return values.spread(coded, np.array([_HOLDS_BOTH_WAYS[kind] for kind in coded.dictionary.to_pylist()]))
