"""What a list's further columns look like: waves, groups, or values that say which rows are links."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array, distinct
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.evidence import names
from netform.reading.rows import Rows

Division = Literal["wave", "group", "wave or group"]

_NOES = pa.array(["no", "n", "false", "f"])
_YESES = pa.array(["yes", "y", "true", "t"])
_BLANKS = pa.array(sorted(values.NUMERIC_BLANKS))
_YEARS = r"^(19|20)\d\d$"
# Rules of thumb.
_ROWS_SAMPLED = 10_000  # to pass over columns without reading them
_MOST_WAVES = 100  # a column with more times than this holds time stamps, and pooling those is usual
_FEWEST_ROWS = 3  # in each wave or group, for a column whose name says nothing
_TOLD_APART = 0.9  # the share of repeated pairs


@dataclass(frozen=True)
class Pairs:
    """A file's pairs as numbers, to hold other columns against."""

    rows: Rows
    row_of_pair: Array | None  # in the table; None if they are the same

    @cached_property
    def network(self) -> Array:
        """[pair]: a number for the group and wave that it has been given."""
        network = self.rows.group.indices.to_numpy().astype(np.int64)
        if self.rows.wave is not None:
            network = network * len(self.rows.wave.dictionary) + self.rows.wave.indices.to_numpy()
        return network

    @cached_property
    def ends(self) -> list[Array]:
        """[pair], for each end: a number for the node in its network."""
        sources, targets = self.rows.ends
        ids = pa.concat_arrays([sources.dictionary, targets.dictionary]).dictionary_encode()
        of_source, of_target = np.split(ids.indices.to_numpy(), [len(sources.dictionary)])
        first = self.network * len(ids.dictionary)
        return [first + values.spread(sources, of_source), first + values.spread(targets, of_target)]

    @cached_property
    def keys(self) -> Array:
        """[pair]: a number that repeated pairs share."""
        targets = self.rows.ends[1]
        return self.ends[0] * len(targets.dictionary) + targets.indices.to_numpy()

    @cached_property
    def repeats(self) -> int:
        return len(self.keys) - len(distinct(self.keys))

    def cells(self, coded: pa.DictionaryArray) -> Array:
        """[pair]: the index of its row's value in a column."""
        indices = coded.indices.to_numpy()
        return indices if self.row_of_pair is None else indices[self.row_of_pair]


def division_of(table: Table, index: int, pairs: Pairs) -> Division | None:
    """How a column divides rows that are now read as one network, if it seems to."""
    name = table.names[index]
    role = names.role_of(name)
    is_named_group = names.has_role_alone(name, "group")
    is_named_wave = names.has_role_alone(name, "wave") or names.has_role_alone(name, "time")
    if role in ("link", "amount", "serial", "trait") or name == "":
        return None
    sample = set(values.first_cells(table, index, _ROWS_SAMPLED))
    if len(table) > _ROWS_SAMPLED and len(sample) > _ROWS_SAMPLED / _FEWEST_ROWS:
        return None

    coded = values.coded_column(table, index)
    count = len(coded.dictionary)
    if count < 2 or len(pairs.rows) == 0:
        return None
    cells = pairs.cells(coded)
    if _is_fixed_by(pairs.network, cells, count):
        return None
    if is_named_group:
        return "group"
    has_few_values = count <= _MOST_WAVES and (role == "wave" or count <= len(table) / 2)
    if is_named_wave:
        return "wave" if has_few_values else None
    return _by_contents(coded, cells, pairs)


def _by_contents(coded: pa.DictionaryArray, cells: Array, pairs: Pairs) -> Division | None:
    count = len(coded.dictionary)
    has_fractions = pc.any(pc.match_substring_regex(coded.dictionary, r"^-?\d*[.,]\d*[1-9]")).as_py()
    if has_fractions or count * _FEWEST_ROWS > len(cells):
        return None
    if pairs.repeats > 0:
        still_repeated = len(cells) - len(distinct(pairs.keys * count + cells))
        if still_repeated <= (1 - _TOLD_APART) * pairs.repeats:
            return "wave or group"
    if np.bincount(cells, minlength=count).min() < _FEWEST_ROWS:
        return None
    if _is_fixed_by(np.concatenate(pairs.ends), np.tile(cells, 2), count):  # no node is under two values
        return "group"
    if _is_fixed_by(pairs.ends[0], cells, count) or _is_fixed_by(pairs.ends[1], cells, count):  # a trait of one end
        return None
    is_in_blocks = np.count_nonzero(np.diff(cells)) == count - 1
    if is_in_blocks:
        return "wave" if values.all_true(pc.match_substring_regex(coded.dictionary, _YEARS)) else "wave or group"
    return None


def _is_fixed_by(keys: Array, cells: Array, count: int) -> bool:
    """Each key has one value."""
    return len(distinct(keys * count + cells)) == len(distinct(keys))


@dataclass(frozen=True)
class Signs:
    """The first row of each kind that a column of numbers, or of yes and no, has."""

    zero: int | None
    negative: int | None
    blank: int | None


def signs_of(table: Table, index: int) -> Signs | None:
    """None unless the column could say which rows are links."""
    name = table.names[index]
    role = names.role_of(name)
    if role not in (None, "link", "amount") or name == "" or names.is_an_id(name):
        return None
    if _amounts(table.columns[index][:_ROWS_SAMPLED]) is None and index not in table.codes:
        return None
    amounts = _amounts(table.columns[index])
    if amounts is None:
        amounts = _amounts(table.unlabelled(index))
    if amounts is None or (role is None and _is_serial(amounts)):
        return None
    is_blank = np.isnan(amounts) & (role == "link")
    return Signs(_first(amounts == 0), _first(amounts < 0), _first(is_blank))


def _amounts(column: pa.ChunkedArray) -> Array | None:
    """No is 0, and a blank NaN. None if there are other words."""
    if pa.types.is_temporal(column.type) or pa.types.is_binary(column.type):
        return None
    try:
        return column.cast(pa.float64(), safe=False).to_numpy()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        cells = pc.utf8_lower(pc.utf8_trim_whitespace(column.cast(pa.string())))
    cells = pc.if_else(pc.is_in(cells, _BLANKS), None, cells)
    cells = pc.if_else(pc.is_in(cells, _NOES), "0", pc.if_else(pc.is_in(cells, _YESES), "1", cells))
    # Only the sign matters, so thousands and decimal marks can go.
    cells = pc.replace_substring_regex(
        pc.replace_substring(cells, "\u2212", "-"), rf"(\d)[.,'{values.SPACES}](\d)", r"\1\2"
    )
    try:
        return cells.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None


def _is_serial(amounts: Array) -> bool:
    return len(amounts) > 2 and bool((np.diff(amounts) == 1).all())


def _first(marks: Array) -> int | None:
    return int(marks.argmax()) if marks.any() else None
