"""A network's arcs, laid out so that the streamed route reads them a strip at a time.

A *shelf* has the arcs of eight agents l that follow each other, one in each lane. Its first strip has each one's arc to
its highest-numbered k, its second the next highest, and so on. A lane whose agent has run out has a blank.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.lanes import LANES, aligned_zeros
from netform.models.heterogeneity.tetrads.arcs import Arcs


class Shelves(NamedTuple):
    """Shelf s has the agents from 8s on. Its slots are numbered from `starts[s]` up to `starts[s + 1]`."""

    starts: Array
    targets: Array  # [slot]: k; for a blank, the number after the last agent's
    w: Array  # [term, slot]: W_lk
    highest: Array  # [strip]: of its k


def shelves_of(arcs: Arcs) -> Shelves:
    """The last shelf has the last agent who sends an arc."""
    degrees = np.diff(arcs.starts)
    senders = np.repeat(np.arange(len(degrees)), degrees)  # [arc]
    shelf_starts = np.arange(0, senders.max(initial=-1) + 1, LANES)
    starts = np.append(0, np.cumsum(LANES * np.maximum.reduceat(degrees, shelf_starts)))
    later_arcs = arcs.starts[senders + 1] - 1 - np.arange(len(senders))
    slots = starts[senders // LANES] + LANES * later_arcs + senders % LANES

    targets = np.full(starts[-1], -1)
    targets[slots] = arcs.targets
    w = aligned_zeros(arcs.w.shape[1], starts[-1])
    w[:, slots] = arcs.w.T
    highest = targets.reshape(-1, LANES).max(axis=1)
    return Shelves(starts, np.where(targets < 0, len(degrees), targets).astype(np.uint32), w, highest)
