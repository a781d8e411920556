"""Whether a list's further column divides its rows into waves or groups."""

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

_YEARS = r"^(19|20)\d\d$"
_FRACTION = r"^-?\d*[.,]\d*[1-9]"
# Rules of thumb.
_PAIRS_SAMPLED = 200_000
_MOST_WAVES = 100  # a column with more times than this holds time stamps, and pooling those is usual
_FEWEST_ROWS = 3  # in each wave or group, for a column whose name says nothing
_OFTEN_REPEATED = 0.02  # the share of pairs
_TOLD_APART = 0.9  # the share of repeated pairs


@dataclass(frozen=True)
class Sample:
    """A file's pairs as numbers. In a long file, they are all the pairs of some of its sources."""

    rows: Array  # [pair]: in the table
    network: Array  # [pair]: for the group and wave that it has been given
    sources: Array  # [pair]: for the node in its network
    targets: Array

    @cached_property
    def keys(self) -> Array:
        """[pair]: a number that repeated pairs share."""
        pairs = self.sources * (self.targets.max() + 1) + self.targets
        return np.unique(pairs, return_inverse=True)[1]


def sample_of(pairs: Rows, row_of_pair: Array | None) -> Sample:
    """`row_of_pair` is None if each row of the table is one pair."""
    stride = len(pairs) // _PAIRS_SAMPLED + 1
    chosen = np.flatnonzero(pairs.ends[0].indices.to_numpy() % stride == 0)
    pairs = pairs.take(chosen)
    network = pairs.group.indices.to_numpy().astype(np.int64)
    if pairs.wave is not None:
        network = network * len(pairs.wave.dictionary) + pairs.wave.indices.to_numpy()
    ids = pa.concat_arrays([end.dictionary_decode() for end in pairs.ends]).dictionary_encode()
    _, nodes = np.unique(np.tile(network, 2) * len(ids.dictionary) + ids.indices.to_numpy(), return_inverse=True)
    sources, targets = np.split(nodes, 2)
    return Sample(chosen if row_of_pair is None else row_of_pair[chosen], network, sources, targets)


def may_divide(name: str) -> bool:
    return name != "" and names.role_of(name) not in ("link", "amount", "serial", "trait")


def division_of(table: Table, index: int, sample: Sample) -> Division | None:
    """How a column divides rows that are now read as one network, if it seems to."""
    if len(sample.rows) == 0:
        return None
    coded = values.texts(table.unlabelled(index).take(sample.rows))
    cells = coded.indices.to_numpy()
    count = len(coded.dictionary)
    if _is_fixed_by(sample.network, cells):
        return None

    name = table.names[index]
    if names.has_role_alone(name, "group"):
        return "group"
    if names.has_role_alone(name, "wave"):
        return "wave" if count <= _MOST_WAVES else None
    if names.has_role_alone(name, "time"):
        has_few_times = count <= min(_MOST_WAVES, len(cells) / 2)
        return "wave" if has_few_times and not names.is_start_or_end(name) else None
    if count * _FEWEST_ROWS > len(cells) or pc.any(pc.match_substring_regex(coded.dictionary, _FRACTION)).as_py():
        return None
    division = _by_contents(cells, count, sample)
    if division and values.all_true(pc.match_substring_regex(coded.dictionary, _YEARS)):
        return "wave"
    return division


def _by_contents(cells: Array, count: int, sample: Sample) -> Division | None:
    """It tells repeated pairs apart; or no node is under two of its values; or its values come one after another."""
    repeats = len(cells) - len(distinct(sample.keys))
    still_repeated = len(cells) - len(distinct(sample.keys * count + cells))
    if repeats > _OFTEN_REPEATED * len(cells) and still_repeated <= (1 - _TOLD_APART) * repeats:
        return "wave or group"
    if np.median(np.bincount(cells)) < _FEWEST_ROWS:
        return None
    if _is_fixed_by(np.concatenate([sample.sources, sample.targets]), np.tile(cells, 2)):
        return "group"
    is_trait_of_one_end = _is_fixed_by(sample.sources, cells) or _is_fixed_by(sample.targets, cells)
    is_in_blocks = np.count_nonzero(np.diff(cells)) == count - 1 and np.bincount(cells).min() >= _FEWEST_ROWS
    return "wave or group" if is_in_blocks and not is_trait_of_one_end else None


def _is_fixed_by(keys: Array, cells: Array) -> bool:
    """Each key has one value."""
    return len(distinct(keys * (int(cells.max()) + 1) + cells)) == len(distinct(keys))
