"""The part of the variance that comes of drawn cycles that share a dyad, other than a link of one wave.

A dyad's *parts* are the score of each drawn cycle that has it as an unlinked side, and its P wherever it is a link.
This module sums the products of different parts of the same dyad. In a sparse network, few dyads have two. So they are
found from the agents' numbers alone, and only their scores are worked out.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.base.limits import require_memory
from netform.models.heterogeneity.tetrads.sampled.draws import Draws, listed_draws
from netform.models.heterogeneity.tetrads.sampled.ring import Rings, fill_partners, joined, partner_counts
from netform.models.heterogeneity.tetrads.sampled.sums import Drawn
from netform.models.terms.samples import Sample

_PARTS_A_TASK = 500_000  # a rule of thumb
_BYTES_A_PART = 40  # a rough allowance, and as much again for each term


class Scored(NamedTuple):
    """One of a group's networks, at the estimate."""

    sample: Sample
    drawn: Drawn
    link_scores: Array  # [term, link]: P


class _Ends(NamedTuple):
    """Agent i's ends of links are numbered from `starts[i]` up to `starts[i + 1]`."""

    starts: Array
    links: Array  # [end]
    sides: Array  # [end]: 0 as the sender, and 1 as the receiver


class _Parts(NamedTuple):
    dyads: Array  # [part]: a number that the parts of one dyad have in common
    # As in `Draws`. For a link's P, the link is its own partner.
    links: Array
    partners: Array
    is_turned: Array


class Group:
    """Networks that have the same agents."""

    def __init__(self, waves: Sequence[Scored], beta: Array) -> None:
        first = waves[0]
        self._waves = waves
        self._beta = beta
        self._reach = first.drawn.reach
        self._is_ordered = first.sample.directed and first.sample.reciprocity is None
        self._rings = joined([wave.drawn.network.rings for wave in waves], [wave.sample.nodes for wave in waves])
        self._links_before = np.cumsum([0] + [wave.link_scores.shape[1] for wave in waves])
        size = max(int(wave.sample.nodes.max(initial=0)) for wave in waves) + 1
        self._ends = _Ends(*_ends_by_agent(self._rings.ends, size, 1 if self._is_ordered else 2))

    def tasks(self) -> list[Callable[[], Array]]:
        """Their results add up. Each takes the dyads of some agents: as the sender, or else as the lower of the two."""
        by_ring = 1 + partner_counts(self._rings, self._reach) * (1 + self._rings.can_turn)
        by_end = by_ring[self._rings.ring_of][self._ends.links]
        parts_before = np.append(0, np.cumsum(by_end))[self._ends.starts]  # [agent]
        size = len(parts_before) - 1
        firsts = np.searchsorted(parts_before, np.arange(0, parts_before[-1], _PARTS_A_TASK))
        cuts = np.unique(np.append(firsts, size))
        most_parts = np.diff(parts_before[cuts]).max(initial=0)
        if most_parts > 2 * _PARTS_A_TASK:
            room = _BYTES_A_PART * (1.0 + len(self._beta)) * most_parts
            require_memory(room, "the standard errors' sum over the largest hub", "Set fewer `partners`.")
        return [
            partial(self._products, start, stop, int(parts_before[stop] - parts_before[start]))
            for start, stop in pairwise(cuts.tolist())
        ]

    def _products(self, start: int, stop: int, most_parts: int) -> Array:
        parts = _Parts(*_shared_parts(self._rings, self._reach, self._ends, self._is_ordered, start, stop, most_parts))
        scores = self._scores(Draws(parts.links, parts.partners, parts.is_turned))
        _, dyads = np.unique(parts.dyads, return_inverse=True)
        products = _products_within(dyads, scores)
        for links in (parts.links, parts.partners):  # Σ PP' has the cycles that share a link as well
            _, dyad_and_link = np.unique(dyads * len(self._rings.ends) + links, return_inverse=True)
            products -= _products_within(dyad_and_link, scores)
        return products

    def _scores(self, draws: Draws) -> Array:
        """[term, part]"""
        scores = np.zeros((len(self._beta), len(draws.links)))
        for wave, (first, stop) in zip(self._waves, pairwise(self._links_before.tolist()), strict=True):
            is_own = (first <= draws.links) & (draws.links < stop)
            own = Draws(draws.links[is_own] - first, draws.partners[is_own] - first, draws.is_turned[is_own])
            x, odds = listed_draws(wave.drawn.network, own, self._beta)
            weights = wave.drawn.design.weights[wave.drawn.network.rings.ring_of[own.links]]
            of_cycles = weights * odds / (1 + odds) * x
            scores[:, is_own] = np.where(own.links == own.partners, wave.link_scores[:, own.links], of_cycles)
        return scores


def _products_within(sets: Array, scores: Array) -> Array:
    """Σ ss', over every two different parts that are in the same set."""
    by_set = np.array([np.bincount(sets, of_term) for of_term in scores], float)
    return by_set @ by_set.T - scores @ scores.T


@kernel
def _ends_by_agent(ends: Array, size: int, sides: int) -> tuple[Array, Array, Array]:
    """With one side, only the senders' ends."""
    starts = np.zeros(size + 1, np.int64)
    for link in range(len(ends)):
        for side in range(sides):
            starts[ends[link, side] + 1] += 1
    for agent in range(size):
        starts[agent + 1] += starts[agent]
    found = _Ends(starts, np.empty(starts[size], np.uint32), np.empty(starts[size], np.uint8))
    next_free = starts[:size].copy()
    for link in range(len(ends)):
        for side in range(sides):
            end = next_free[ends[link, side]]
            found.links[end], found.sides[end] = link, side
            next_free[ends[link, side]] += 1
    return found.starts, found.links, found.sides


@kernel
def _shared_parts(
    rings: Rings, reach: int, ends: _Ends, is_ordered: bool, start: int, stop: int, most: int
) -> tuple[Array, Array, Array, Array]:
    """Of the dyads of the agents from `start` up to `stop`. It lists each agent's parts, and keeps the shared ones."""
    room = _Parts(
        np.empty(most, np.uint32), np.empty(most, np.uint32), np.empty(most, np.uint32), np.empty(most, np.uint8)
    )
    agents = np.empty(most, np.uint32)
    own_partners = np.empty(min(2 * reach, len(rings.ends)), np.uint32)
    times_met = np.zeros(len(ends.starts), np.uint8)  # [other agent]: 0, 1, or 2 for more
    kept = 0
    for agent in range(start, stop):
        lowest_other = 0 if is_ordered else agent + 1
        first = kept
        last = _list_parts(rings, reach, ends, agent, lowest_other, own_partners, room, first)
        for part in range(first, last):
            times_met[room.dyads[part]] = min(times_met[room.dyads[part]] + 1, 2)
        for part in range(first, last):
            other = room.dyads[part]
            if times_met[other] == 1:
                times_met[other] = 0
                continue
            room.dyads[kept], room.links[kept] = other, room.links[part]
            room.partners[kept], room.is_turned[kept] = room.partners[part], room.is_turned[part]
            agents[kept] = agent
            kept += 1
        for part in range(first, kept):
            times_met[room.dyads[part]] = 0
    dyads = agents[:kept].astype(np.int64) * len(times_met) + room.dyads[:kept]
    return dyads, room.links[:kept], room.partners[:kept], room.is_turned[:kept]


@helper
def _list_parts(
    rings: Rings, reach: int, ends: _Ends, agent: int, lowest_other: int, own_partners: Array, room: _Parts, part: int
) -> int:
    """Write an agent's parts from this one on, and return where they stop. A dyad goes by its other agent here.

    Each is written down, and stays only if the count moves on. That keeps branches out of the loop.
    """
    others, links, partners, is_turned = room
    for end in range(ends.starts[agent], ends.starts[agent + 1]):
        link, side = ends.links[end], ends.sides[end]
        other = rings.ends[link, 1 - side]
        others[part], links[part], partners[part], is_turned[part] = other, link, link, 0
        part += other >= lowest_other
        count = fill_partners(rings, reach, int(link), own_partners)
        for way in range(2 if rings.can_turn[rings.ring_of[link]] else 1):
            # Rewired, a link's sender meets its partner's receiver, unless the partner is turned.
            met = rings.ends[:, side if way else 1 - side]
            for number in range(count):
                partner = own_partners[number]
                other = met[partner]
                place = np.uint64(part)  # unsigned, which spares numba its check for a negative index
                others[place], links[place], partners[place], is_turned[place] = other, link, partner, way
                part += other >= lowest_other
    return part
