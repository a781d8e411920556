"""One number for each node, wave and seat, whichever file names it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from netform.base.arrays import Array, distinct
from netform.base.errors import NetformError, listing
from netform.networks.catalogue import MODES
from netform.reading.cells import values
from netform.reading.intake import Tally
from netform.reading.joining.files import Files
from netform.reading.joining.waves import Waves, find_waves
from netform.reading.rows import Rows
from netform.reading.settings import Dataset

MOST_NAMED = 8  # nodes or pairs, in a message
_AFTER_ALL_NUMBERS = 2**30  # more digits than any has


def make_seating(files: Files, dataset: Dataset, tally: Tally) -> "Seating":
    numbering = Numbering(files.every_row(), dataset.keeps_two_modes)
    if len(numbering) == 0:
        raise NetformError(f"{dataset.edges.path}: the file has no rows of data.")
    waves = find_waves(files, dataset, tally)
    possible_pairs = len(waves.labels) * len(numbering) ** 2
    if possible_pairs > np.iinfo(np.int64).max:
        raise NetformError(f"{dataset.edges.path}: too many nodes for this many waves. Split it into datasets.")
    return Seating(numbering, waves)


@dataclass(frozen=True)
class Seating:
    numbering: "Numbering"
    waves: Waves

    @property
    def size(self) -> int:
        return len(self.numbering)

    def seats(self, periods: ArrayLike, nodes: ArrayLike) -> Array:
        return np.asarray(periods, np.int64) * self.size + np.asarray(nodes)

    def node_of(self, seats: Array) -> Array:
        return seats % self.size

    def period_of(self, seats: Array) -> Array:
        return seats // self.size

    def group_of(self, seats: Array) -> Array:
        return self.numbering.group_of[self.node_of(seats)]

    def describe(self, nodes: Sequence[int], period: int | None = None) -> str:
        """A node or a pair, for a message."""
        names = " with ".join(self.numbering.describe(node) for node in nodes)
        if period is None:
            return names
        return f"{names} in wave {self.waves.labels[period]}"


def listing_of_first(first: list[str], count: int) -> str:
    """As `listing`, where only the first few of `count` items have been described."""
    shown = listing(first, most=MOST_NAMED)
    if count > len(first):
        return f"{shown} and {count - len(first):,} more"
    return shown


class Numbering:
    """A number for every node that any file names, in order of group and then id. Ids may recur in other groups.

    With two modes, a group's sources come before its targets, and an id may be that of one of each.
    """

    def __init__(self, every_row: list[Rows], two_mode: bool = False) -> None:
        id_columns = []
        for rows in every_row:
            id_columns += rows.ends
        self.groups = Codebook([rows.group for rows in every_row])
        self.ids = Codebook(id_columns)
        self._id_count = max(len(self.ids.labels), 1)
        self._has_one_group = len(self.groups.labels) == 1
        self.two_mode = two_mode
        self._ids_are_enough = self._has_one_group and not two_mode
        self._codes = self._distinct_codes(every_row)  # [node]: its group, mode and id as one integer
        group_and_mode, self.id_of = np.divmod(self._codes, self._id_count)  # [node]: a code in `ids`
        self.group_of, mode = np.divmod(group_and_mode, len(MODES))  # [node]: a code in `groups`
        self.is_target = mode.astype(bool)

    def __len__(self) -> int:
        return len(self._codes)

    def nodes(self, rows: Rows) -> list[Array]:
        """For each end of the rows, the numbers of its nodes."""
        if self._ids_are_enough:
            return [self.ids.codes(end) for end in rows.ends]
        known = pa.array(self._codes)
        return [pc.index_in(codes, known).to_numpy() for codes in self._codes_of(rows)]

    def describe(self, node: int) -> str:
        name = self.ids.labels[self.id_of[node]].as_py()
        if self.two_mode:
            name = f"{MODES[int(self.is_target[node])]} {name}"
        if self._has_one_group:
            return name
        group = self.groups.labels[self.group_of[node]].as_py()
        return f"{name} in group {group}"

    def _codes_of(self, rows: Rows) -> list[Array]:
        """For each end: a group, a mode and an id as one integer."""
        modes = [rows.is_target] if len(rows.ends) == 1 else [False, self.two_mode]
        groups = self.groups.codes(rows.group).astype(np.int64)
        return [
            (groups * len(MODES) + is_target) * self._id_count + self.ids.codes(end)
            for end, is_target in zip(rows.ends, modes, strict=True)
        ]

    def _distinct_codes(self, every_row: list[Rows]) -> Array:
        if self._ids_are_enough:
            return np.arange(len(self.ids.labels))
        return distinct(self._every_code(every_row))

    def _every_code(self, every_row: list[Rows]) -> Array:
        codes = []
        for rows in every_row:
            codes += self._codes_of(rows)
        return np.concatenate(codes)


class Codebook:
    """The labels of several columns in one fixed order, so the order of rows never matters. A code is a place in it."""

    def __init__(self, columns: list[pa.DictionaryArray]) -> None:
        merged = pa.concat_arrays([column.dictionary for column in columns]).dictionary_encode()
        order = _numbers_first(merged.dictionary)
        self.labels = merged.dictionary.take(order)

        code_of_label = np.empty(len(order), np.int32)
        code_of_label[order] = np.arange(len(order))
        codes = code_of_label[merged.indices.to_numpy()]  # of the first column's labels, then the second's, and so on
        column_ends = np.cumsum([len(column.dictionary) for column in columns])
        by_column = np.split(codes, column_ends[:-1])
        # An Arrow array cannot be a key, but its identity can, for as long as the array is kept.
        self._columns = columns
        self._label_codes = dict(zip(map(id, columns), by_column, strict=True))

    def codes(self, column: pa.DictionaryArray) -> Array:
        """For each cell of one of the columns."""
        return values.spread(column, self.label_codes(column))

    def label_codes(self, column: pa.DictionaryArray) -> Array:
        """For each label of one of the columns, even if it has no rows."""
        return self._label_codes[id(column)]


def _numbers_first(labels: pa.Array) -> Array:
    """The order that puts whole numbers first and by size, and then other labels by their characters."""
    digits = pc.if_else(pc.ascii_is_decimal(labels), pc.binary_length(labels), _AFTER_ALL_NUMBERS)
    table = pa.table({"digits": digits, "label": labels})
    return pc.sort_indices(table, [("digits", "ascending"), ("label", "ascending")]).to_numpy()
