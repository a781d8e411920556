"""Rows that name one node or two, in a group and perhaps a wave; and one numbering for all of them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array, distinct
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.intake import Tally
from netform.reading.paths import Match
from netform.reading.settings import File


@dataclass(frozen=True)
class Rows:
    path: str
    group: pa.DictionaryArray
    wave: pa.DictionaryArray | None
    ends: list[pa.DictionaryArray]

    def __len__(self) -> int:
        return len(self.group)

    def take(self, rows: Array) -> "Rows":
        wave = None if self.wave is None else self.wave.take(rows)
        return Rows(self.path, self.group.take(rows), wave, [end.take(rows) for end in self.ends])


def locate(table: Table, match: Match, file: File) -> tuple[pa.DictionaryArray, pa.DictionaryArray | None]:
    """Each row's group and wave, from its columns or from the file's path."""
    group = (
        values.ids(table, table.find(file.group)) if file.group else values.constant(match.group or "all", len(table))
    )
    if file.wave:
        return group, values.ids(table, table.find(file.wave))
    return group, None if match.wave is None else values.constant(match.wave, len(table))


def without_repeated_header(table: Table, index: int, tally: Tally) -> Table:
    """Files joined end to end repeat their header."""
    if any(column.type != pa.string() for column in table.columns) or values.is_number(table.names[index]):
        return table
    repeated = np.ones(len(table), bool)
    for name, column in zip(table.names, table.columns, strict=True):
        if repeated.any():
            repeated &= pc.equal(pc.utf8_trim(column, " \ufeff"), name).to_numpy()
    tally.skip("repeated_header", repeated.sum())
    return table.select(~repeated)


class Codebook:
    """Labels in one fixed order, whole numbers first and by size, so the order of rows never matters."""

    def __init__(self, columns: Iterable[pa.DictionaryArray]) -> None:
        self._columns = list(columns)
        merged = pa.concat_arrays([column.dictionary for column in self._columns]).dictionary_encode()
        labels = merged.dictionary
        digits = pc.if_else(pc.ascii_is_decimal(labels), pc.binary_length(labels), 2**30)
        order = pc.sort_indices(pa.table([digits, labels], "ab"), [("a", "ascending"), ("b", "ascending")]).to_numpy()
        rank = np.empty(len(order), np.int32)
        rank[order] = np.arange(len(order))
        starts = np.cumsum([len(column.dictionary) for column in self._columns])
        ranks = np.split(rank[merged.indices.to_numpy()], starts[:-1])
        self._ranks = {id(column): each for column, each in zip(self._columns, ranks, strict=True)}
        self.labels = labels.take(order)

    def codes(self, column: pa.DictionaryArray) -> Array:
        return values.spread(column, self._ranks[id(column)])

    def named(self, column: pa.DictionaryArray) -> Array:
        """The codes of a column's labels, even if it has no rows."""
        return self._ranks[id(column)]


class Numbering:
    """A number for every node that any file names, in order of group and then id."""

    def __init__(self, everything: list[Rows]) -> None:
        self.groups = Codebook(rows.group for rows in everything)
        self.ids = Codebook(end for rows in everything for end in rows.ends)
        self._size = max(len(self.ids.labels), 1)
        self._one_group = len(self.groups.labels) == 1
        if self._one_group:
            self._keys = np.arange(len(self.ids.labels))
        else:
            self._keys = distinct(np.concatenate([self._key(rows, end) for rows in everything for end in rows.ends]))
        self.group_of, self.id_of = np.divmod(self._keys, self._size)

    def __len__(self) -> int:
        return len(self._keys)

    def _key(self, rows: Rows, end: pa.DictionaryArray) -> Array:
        return self.groups.codes(rows.group).astype(np.int64) * self._size + self.ids.codes(end)

    def nodes(self, rows: Rows) -> list[Array]:
        if self._one_group:
            return [self.ids.codes(end) for end in rows.ends]
        keys = pa.array(self._keys)
        return [pc.index_in(self._key(rows, end), keys).to_numpy() for end in rows.ends]

    def describe(self, node: int) -> str:
        name = self.ids.labels[self.id_of[node]].as_py()
        return name if self._one_group else f"{name} in group {self.groups.labels[self.group_of[node]].as_py()}"
