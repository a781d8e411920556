"""The reports of all edge files, with numbers for nodes and waves; and pairs as single integers, called keys."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array, distinct
from netform.reading.edges.reports import LINK, Reports
from netform.reading.intake import Tally
from netform.reading.joining.seating import Seating


def gather_arcs(reports: list[Reports], seating: Seating) -> "Arcs":
    by_file = [_arcs_of_file(report, seating) for report in reports]
    return Arcs(
        size=seating.size,
        period=np.concatenate([arcs.period for arcs in by_file]),
        source=np.concatenate([arcs.source for arcs in by_file]),
        target=np.concatenate([arcs.target for arcs in by_file]),
        state=np.concatenate([arcs.state for arcs in by_file]),
        two_way=np.concatenate([arcs.two_way for arcs in by_file]),
    )


def _arcs_of_file(report: Reports, seating: Seating) -> "Arcs":
    if report.bins is None:
        periods = seating.waves.periods(report.pairs)
    else:
        periods = seating.waves.periods_of_bins(report.bins)
    sources, targets = seating.numbering.nodes(report.pairs)
    two_way = np.broadcast_to(report.two_way, len(periods))
    return Arcs(seating.size, periods, sources, targets, report.states, two_way)


def without_loops(arcs: "Arcs", tally: Tally) -> "Arcs":
    is_to_self = arcs.source == arcs.target
    is_link = arcs.state[is_to_self] == LINK
    tally.drop("loop", is_link.sum())
    tally.drop("diagonal", (~is_link).sum())
    return arcs.where(~is_to_self)


@dataclass(frozen=True)
class Arcs:
    """Each array has an entry for each reported pair, linked or not."""

    size: int  # the number of nodes
    period: Array
    source: Array
    target: Array
    state: Array
    two_way: Array  # the row stands for both directions

    def __len__(self) -> int:
        return len(self.state)

    def where(self, rows: Array) -> "Arcs":
        """The rows marked true."""
        if rows.all():
            return self
        return Arcs(
            self.size, self.period[rows], self.source[rows], self.target[rows], self.state[rows], self.two_way[rows]
        )

    def rows(self, start: int, stop: int) -> "Arcs":
        run = slice(start, stop)
        return Arcs(self.size, self.period[run], self.source[run], self.target[run], self.state[run], self.two_way[run])

    def in_state(self, *states: int) -> "Arcs":
        rows = np.zeros(len(self), bool)
        for state in states:
            rows |= self.state == state
        return self.where(rows)

    def ordered_pairs(self) -> Array:
        """Sorted, distinct keys. A two-way row gives two."""
        forward = self._keys(self.source, self.target)
        if not self.two_way.any():
            return distinct(forward)
        two_way = self.where(self.two_way)
        backward = two_way._keys(two_way.target, two_way.source)
        return distinct(np.concatenate([forward, backward]))

    def unordered_pairs(self) -> Array:
        """Sorted, distinct keys, with the smaller node as the source."""
        return distinct(self._keys(np.minimum(self.source, self.target), np.maximum(self.source, self.target)))

    def unordered_pairs_by_direction(self) -> list[Array]:
        """`unordered_pairs` of the rows that run to a larger node, of those to a smaller, and of the two-way rows."""
        keys = self._keys(np.minimum(self.source, self.target), np.maximum(self.source, self.target))
        to_larger = ~self.two_way & (self.source < self.target)
        to_smaller = ~self.two_way & ~to_larger
        return [distinct(keys[rows]) for rows in (to_larger, to_smaller, self.two_way)]

    def _keys(self, source: Array, target: Array) -> Array:
        return (self.period.astype(np.int64) * self.size + source) * self.size + target


def source_seats(pairs: Array, size: int) -> Array:
    return pairs // size


def reversed_pairs(pairs: Array, size: int) -> Array:
    source_seat, target = np.divmod(pairs, size)
    source = source_seat % size
    target_seat = source_seat - source + target
    return target_seat * size + source


def pair_frame(pairs: Array, size: int) -> pd.DataFrame:
    """Keys as a table of the panel."""
    source_seat, target = np.divmod(pairs, size)
    period, source = np.divmod(source_seat, size)
    columns = {"wave": period, "source": source, "target": target}
    return pd.DataFrame({name: column.astype(np.int32) for name, column in columns.items()}, copy=False)
