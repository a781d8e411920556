"""Rows that name one node or two, in a group and perhaps a wave. All are still the users' own labels."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pyarrow as pa

from netform.base.arrays import Array
from netform.networks.catalogue import ONLY_GROUP
from netform.reading.cells import values
from netform.reading.cells.ids import read_ids
from netform.reading.cells.table import Table, ValueLabels
from netform.reading.paths import Match
from netform.reading.settings import File


@dataclass(frozen=True)
class Rows:
    path: str
    group: pa.DictionaryArray
    wave: pa.DictionaryArray | None
    ends: list[pa.DictionaryArray] = field(default_factory=list)  # of ids: [node], or [source, target]
    labels: ValueLabels | None = None  # of the ids, until it is settled which of the two identify the nodes
    group_labels: ValueLabels | None = None
    wave_labels: ValueLabels | None = None
    is_target: Array | bool = False  # [row], or one for all: the kind of a single end, if there are two modes

    def __len__(self) -> int:
        return len(self.group)

    def with_ends(self, *ends: pa.DictionaryArray) -> Self:
        return replace(self, ends=list(ends))

    def take(self, rows: Array) -> Self:
        wave = None if self.wave is None else self.wave.take(rows)
        is_target = self.is_target if isinstance(self.is_target, bool) else self.is_target[rows]
        ends = [end.take(rows) for end in self.ends]
        return replace(self, group=self.group.take(rows), wave=wave, ends=ends, is_target=is_target)

    def of_mode(self, is_target: bool) -> Self:
        """The nodes of one kind, as a single end."""
        if len(self.ends) == 2:
            return replace(self, ends=[self.ends[is_target]], is_target=is_target)
        own = self.take(np.flatnonzero(np.broadcast_to(self.is_target, len(self)) == is_target))
        return own.with_ends(own.ends[0].dictionary_decode().dictionary_encode())  # without the other kind's labels


def stacked(parts: list[Rows]) -> Rows:
    """One below the other, under the first one's path."""

    def joined(columns: list[pa.DictionaryArray]) -> pa.DictionaryArray:
        return pa.chunked_array(columns).unify_dictionaries().combine_chunks()

    first = parts[0]
    wave = None if first.wave is None else joined([part.wave for part in parts])
    ends = [joined([part.ends[end] for part in parts]) for end in range(len(first.ends))]
    return replace(first, group=joined([part.group for part in parts]), wave=wave, ends=ends)


def locate(table: Table, match: Match, file: File) -> Rows:
    """Each row's group and wave, from its columns or from the file's path. The rows have no ends yet."""
    rows = locate_by_path(match, len(table))
    if file.group:
        index = table.find(file.group)
        rows = replace(rows, group=read_ids(table, index), group_labels=table.labels.get(index))
    if file.wave:
        index = table.find(file.wave)
        rows = replace(rows, wave=read_ids(table, index), wave_labels=table.labels.get(index))
    return rows


def locate_by_path(match: Match, count: int) -> Rows:
    """This many rows, all in the group and wave that the file's path gives."""
    group = values.constant(match.group or ONLY_GROUP, count)
    wave = None if match.wave is None else values.constant(match.wave, count)
    return Rows(str(match.path), group, wave)
