"""How well a table's columns would serve as the ends of links. ends.py and rivals.py weigh these measures."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array, distinct
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.evidence import names

# Rules of thumb, on these measures.
HALF = 0.5  # of a column's distinct ids, which it must share with another to be of the same people
STRAY_ROWS = 0.05  # the share of rows that may be loops or repeats by mistake
FEW_IDS = 12

_ROWS_SAMPLED = 1000  # to pass over columns of measurements without reading them
_BLANKS = pa.array(["", "NA", "."])


@dataclass(frozen=True)
class Candidate:
    """A column, read as though it held ids."""

    index: int
    name: str
    ids: pa.Array  # distinct, without the blanks
    place: Array  # [row]: in `ids`, or −1 for a blank

    @property
    def filled(self) -> int:
        return int((self.place >= 0).sum())

    @property
    def is_full(self) -> bool:
        return self.filled == len(self.place)

    @property
    def is_one_row_each(self) -> bool:
        return len(self.ids) == len(self.place)

    @property
    def counts_rows(self) -> bool:
        """It runs 0, 1, 2 or 1, 2, 3 from the first row to the last."""
        if not self.is_one_row_each or len(self.ids) == 0 or not values.all_true(pc.ascii_is_decimal(self.ids)):
            return False
        numbers = self.ids.cast(pa.float64()).to_numpy()[self.place]
        return numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())

    @property
    def is_binary(self) -> bool:
        return len(self.ids) <= 2 and {values.plainly(cell) for cell in self.ids.to_pylist()} <= {"0", "1"}

    def share_among(self, *others: "Candidate") -> float:
        """Of its distinct ids."""
        known = pa.concat_arrays([other.ids for other in others])
        return pc.mean(pc.is_in(self.ids, known), min_count=0).as_py() or 0.0

    def overlap(self, other: "Candidate") -> float:
        """The ids in both columns, as a share of those in either."""
        in_both = self.share_among(other) * len(self.ids)
        return in_both / max(len(self.ids) + len(other.ids) - in_both, 1)

    def loops(self, other: "Candidate") -> int:
        """The rows in which both have the same id."""
        place_in_self = pc.index_in(other.ids, self.ids).fill_null(-2).to_numpy()
        both = (self.place >= 0) & (other.place >= 0)
        return int((place_in_self[other.place[both]] == self.place[both]).sum())

    def repeats(self, other: "Candidate") -> float:
        """The share of filled rows whose pair an earlier row has."""
        both = (self.place >= 0) & (other.place >= 0)
        pairs = self.place[both].astype(np.int64) * len(other.ids) + other.place[both]
        return 1 - len(distinct(pairs)) / max(len(pairs), 1)


def candidate(table: Table, index: int) -> Candidate:
    coded = values.coded_column(table, index)
    labels = coded.dictionary
    if not values.all_true(pc.ascii_is_decimal(labels)):
        labels = pc.replace_substring_regex(labels, r"^(\d+)\.0+$", r"\1")  # as pandas writes a column with blanks
        coded = values.relabelled(coded, labels)
        labels = coded.dictionary
    is_id = ~np.asarray(pc.is_in(labels, _BLANKS))
    if is_id.all():
        return Candidate(index, table.names[index], labels, coded.indices.to_numpy())
    place_of_label = np.where(is_id, np.cumsum(is_id, dtype=np.int32) - 1, -1)
    return Candidate(index, table.names[index], labels.filter(is_id), values.spread(coded, place_of_label))


def may_hold_ids(table: Table, index: int) -> bool:
    """Unless its name or its fractions say that it holds something else."""
    if names.role_of(table.names[index]) is not None:
        return False
    if pa.types.is_temporal(table.columns[index].type):
        return False
    numbers = [
        values.plainly(cell) for cell in set(values.first_cells(table, index, _ROWS_SAMPLED)) if values.is_number(cell)
    ]
    return not any("." in number for number in numbers)
