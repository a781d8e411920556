"""Edge lists: a row for each pair, or a row for each node with a column for each of its nominations."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.reading.cells import values
from netform.reading.cells.answers import among_as_text, listed_cells
from netform.reading.cells.ids import read_ids
from netform.reading.cells.table import Table
from netform.reading.edges.reports import LINK, Reports, read_states
from netform.reading.edges.time_bins import Bins, read_bins
from netform.reading.evidence.header import Ends, find_ends, without_repeated_header
from netform.reading.intake import Tally
from netform.reading.paths import Match
from netform.reading.rows import Rows, locate
from netform.reading.settings import Edges

_LINK_NAMES = {"link", "links", "linked", "tie", "edge", "weight", "value"}
_NO_LINK_CELLS = ["0", "no", "false"]
_BLANKS_AMONG_NUMBERS = ["NA", "."]  # as R and Stata write them
_WHOLE_NUMBER_OR_BLANK = r"^(-?\d*|NA|\.)$"


def reports_from_list(table: Table, match: Match, file: Edges, tally: Tally) -> Reports:
    """A report for each row, or for each filled cell if there are several target columns. A blank id is an error.

    `file` is the config's block for it. `match` has the group or wave that its path gives, if any.
    """
    used = [table.find(name) for name in (file.group, file.wave, file.link.column, file.time_column) if name]
    ends = find_ends(table, file.source, file.target, used)
    table = without_repeated_header(table, ends.source, tally)
    if file.link.column:
        states = read_states(table, table.find(file.link.column), file, tally)
    else:
        _refuse_unread_link_column(table, [ends.source, *ends.targets, *used], file)
        states = np.full(len(table), LINK, np.int8)
    bins = read_bins(table, file.time) if file.time else None

    if len(ends.targets) == 1:
        reports = Reports(_pairs(table, ends, match, file), states, bins=bins)
    else:
        reports = _nominations(table, ends, match, file, states, bins)
    tally.read += len(reports.pairs)
    return reports


def _refuse_unread_link_column(table: Table, used: list[int], file: Edges) -> None:
    """Without a `link` column every row is a link. Stop if the config or the file suggests otherwise."""
    if file.link.is_explicit or file.structural:
        raise NetformError(f"{table.path}: the link rule needs the `column` that it applies to.")
    for index, name in enumerate(table.names):
        if index not in used and fold(name) in _LINK_NAMES:
            says_no = listed_cells(table, index, _NO_LINK_CELLS)
            if says_no.any():
                raise table.error(
                    int(says_no.argmax()),
                    f"{name!r} is 0 here, yet every row would count as a link. Set `link: {name}` to read that column.",
                )


def _pairs(table: Table, ends: Ends, match: Match, file: Edges) -> Rows:
    with ThreadPoolExecutor(max_workers=2) as pool:  # the two columns side by side, to save time
        sources = pool.submit(read_ids, table, ends.source)
        targets = pool.submit(read_ids, table, ends.targets[0])
        ids = [sources.result(), targets.result()]
    return locate(table, match, file).with_ends(*ids)


def _nominations(table: Table, ends: Ends, match: Match, file: Edges, states: Array, bins: Bins | None) -> Reports:
    """A pair for each filled cell, with the state and the bin of its row."""
    located = locate(table, match, file)
    sender_ids = read_ids(table, ends.source)
    columns = [read_ids(table, index, blank_ok=True).dictionary_decode() for index in ends.targets]
    cells = pa.concat_arrays(columns)  # one column after another

    filled = np.flatnonzero(~_names_nobody(cells, sender_ids, file))
    rows = filled % max(len(table), 1)
    pairs = located.take(rows).with_ends(sender_ids.take(rows), cells.take(filled).dictionary_encode())
    if bins is not None:
        bins = replace(bins, numbers=bins.numbers[rows])
    return Reports(pairs, states[rows], bins=bins, members=located.with_ends(sender_ids))


def _names_nobody(cells: pa.Array, sender_ids: pa.DictionaryArray, file: Edges) -> Array:
    """For each cell of the nomination columns. NA is a blank among numbers, unless it is a sender's id."""
    coded = cells.dictionary_encode()
    blanks = ["", *file.missing]
    ids_are_numbers = values.all_true(pc.match_substring_regex(coded.dictionary, _WHOLE_NUMBER_OR_BLANK))
    if ids_are_numbers and "NA" not in sender_ids.dictionary.to_pylist():
        blanks += _BLANKS_AMONG_NUMBERS
    return values.spread(coded, among_as_text(coded.dictionary, blanks))
