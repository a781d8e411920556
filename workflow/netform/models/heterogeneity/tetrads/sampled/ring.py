"""Which pairs of links are drawn.

The M links are shuffled and set in a *ring*. A link's *partners* are the R before it and the R after it, or all the
others if those are no more than 2R. So each has n = min(2R, M − 1), and any two links are partners with the chance
π = n/(M − 1). Rewiring a cycle leaves M as it is. Its two states are therefore as likely to be drawn, which keeps the
score unbiased.

With `near`, each agent is in a *cell*, and there is a ring for the links from each cell to each cell. A cycle is drawn
only if rewiring would keep its links in their ring, so that its two states are again as likely.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper
from netform.models.terms.dyads import LINK, entry_sources
from netform.models.terms.samples import Sample


class Rings(NamedTuple):
    """One network's links, ring after ring. A link's number is its place here."""

    ends: Array  # [link, 2]: its sender and receiver
    ring_of: Array  # [link]
    starts: Array  # [ring]: its first link; and one more that closes the last
    can_turn: Array  # [ring]: whether its links may be taken from either end, so that two of them rewire in two ways


def rings_of(sample: Sample, rng: np.random.Generator, cells: Array | None = None) -> Rings:
    """`cells[agent]` counts from zero."""
    ends = _links_of(sample)
    ends = ends[rng.permutation(len(ends))]
    if cells is None or len(ends) == 0:
        return Rings(ends, np.zeros(len(ends), np.uint32), np.array([0, len(ends)]), np.array([not sample.directed]))

    if not sample.directed:  # each link runs from its lower cell to its higher
        is_backward = cells[ends[:, 0]] > cells[ends[:, 1]]
        ends[is_backward] = ends[is_backward, ::-1]
    from_cell, to_cell = cells.astype(np.int64)[ends].T
    _, ring_of = np.unique(from_cell * (cells.max() + 1) + to_cell, return_inverse=True)
    order = np.argsort(ring_of, kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(ring_of)))
    is_within_a_cell = (from_cell == to_cell)[order[starts[:-1]]]
    return Rings(ends[order], ring_of[order].astype(np.uint32), starts, is_within_a_cell & (not sample.directed))


def _links_of(sample: Sample) -> Array:
    dyads = sample.dyads
    senders = entry_sources(dyads)
    is_link = dyads.states == LINK
    if not sample.directed:
        is_link &= senders < dyads.partners
    return np.column_stack([senders[is_link], dyads.partners[is_link]]).astype(np.uint32)


def joined(waves: Sequence[Rings], nodes: Sequence[Array]) -> Rings:
    """The rings of a group's waves, one wave after another. `nodes[wave]` gives each agent one number in them all."""
    ends, ring_of, starts = [], [], []
    links_before = rings_before = 0
    for rings, own_nodes in zip(waves, nodes, strict=True):
        ends.append(own_nodes.astype(np.uint32)[rings.ends])
        ring_of.append(rings.ring_of + np.uint32(rings_before))
        starts.append(rings.starts[:-1] + links_before)
        links_before += len(rings.ends)
        rings_before += len(rings.can_turn)
    can_turn = np.concatenate([rings.can_turn for rings in waves])
    return Rings(np.concatenate(ends), np.concatenate(ring_of), np.concatenate([*starts, [links_before]]), can_turn)


def partner_counts(rings: Rings, reach: int) -> Array:
    """[ring]: n. The *reach* is R."""
    return np.clip(np.diff(rings.starts) - 1, 0, 2 * reach)


def chances(rings: Rings, reach: int) -> Array:
    """[ring]: π."""
    others = np.diff(rings.starts) - 1
    return np.where(others > 2 * reach, 2 * reach / np.maximum(others, 1), 1.0)


def draw_counts(rings: Rings, reach: int) -> Array:
    """[ring]: the ways to rewire its drawn pairs of links. In a sparse network, nearly all are cycles."""
    pairs = np.diff(rings.starts) * partner_counts(rings, reach) // 2
    return pairs * (1 + rings.can_turn)


@helper
def fill_partners(rings: Rings, reach: int, link: int, partners: Array) -> int:
    """Write the link's partners at the start of `partners`, and return how many they are."""
    ring = rings.ring_of[link]
    first, stop = rings.starts[ring], rings.starts[ring + 1]
    length = stop - first
    count = min(2 * reach, length - 1)
    before = count // 2
    for number in range(count):
        partner = link - before + number if number < before else link - before + number + 1
        if partner < first:
            partner += length
        elif partner >= stop:
            partner -= length
        partners[number] = partner
    return count
