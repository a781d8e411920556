"""A Markov chain over the graphs with given degrees. It is not in the survey, which has only the importance sampler.

A step picks two links ab and cd at random, each in a random direction, and makes them ad and cb. It is refused if that
would repeat a link, or link a node to itself. A swap is as likely as its reverse, and a refused one counts as a step,
so in the long run every graph is equally likely.

The slow twin, which lists every graph, is `graphs_with` in tests/reference/degrees.py.
"""

import math
from collections.abc import Iterator

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.networks.adjacency import neighbours
from netform.networks.network import sorted_links

# Rules of thumb for the steps between two draws, which bear only on how fast the chain mixes.
_SWAPS_A_LINK = 10
_FURTHER_LINKS = 5  # for tiny graphs
_LEAST_SHARE_UNLINKED = 0.2  # caps the steps in a graph that is nearly complete


def swap_draws(size: int, links: Array, count: int, rng: np.random.Generator, burn_in: int = 0) -> Iterator[Array]:
    """Each graph's links, from a chain that starts at `links`. The first `burn_in` draws are passed over."""
    chain = SwapChain(size, links)
    steps = _steps_between_draws(size, len(links))
    chain.advance(burn_in * steps, rng)
    for _ in range(count):
        chain.advance(steps, rng)
        yield chain.links()


def _steps_between_draws(size: int, links: int) -> int:
    """A swap needs two unlinked pairs, so a dense graph refuses most of them and needs more steps."""
    share_unlinked = 1 - links / max(math.comb(size, 2), 1)
    share_accepted = max(share_unlinked, _LEAST_SHARE_UNLINKED) ** 2  # roughly
    return int(_SWAPS_A_LINK * (links + _FURTHER_LINKS) / share_accepted)


class SwapChain:
    """Each link has two *slots*, one in the list of friends of each end. A node keeps its slots, and so its degree."""

    def __init__(self, size: int, links: Array) -> None:
        self._size = size
        self._starts, self._friends = neighbours(size, links)
        self._owners = np.repeat(np.arange(size, dtype=np.int32), np.diff(self._starts))  # [slot]
        # Slots are in order of (owner, friend). In order of (friend, owner), each has the place of its link's other.
        self._twins = np.argsort(self._friends, kind="stable").astype(np.int32)

    def advance(self, steps: int, rng: np.random.Generator) -> None:
        if len(self._friends):
            _swap(self._starts, self._friends, self._twins, steps, rng)

    def links(self) -> Array:
        slots = np.column_stack([self._owners, self._friends])
        return sorted_links(slots[self._owners < self._friends], self._size)


@kernel
def _swap(starts: Array, friends: Array, twins: Array, steps: int, rng: np.random.Generator) -> None:
    """Node i owns the slots from `starts[i]` up to `starts[i + 1]`.

    `friends[slot]` is the node at the link's other end, and `twins[slot]` is that node's slot for the same link.
    Below, ab is the slot of a that holds b.
    """
    for _ in range(steps):
        ab = int(rng.random() * len(friends))
        cd = int(rng.random() * len(friends))
        ba = twins[ab]
        dc = twins[cd]
        a, b = friends[ba], friends[ab]
        c, d = friends[dc], friends[cd]
        if _can_link(starts, friends, a, d) and _can_link(starts, friends, c, b):
            # The link ad takes the slots ab and dc.
            friends[ab], friends[dc] = d, a
            twins[ab], twins[dc] = dc, ab
            # The link cb takes the slots cd and ba.
            friends[cd], friends[ba] = b, c
            twins[cd], twins[ba] = ba, cd


@helper
def _can_link(starts: Array, friends: Array, i: int, j: int) -> bool:
    """Whether i and j are two nodes that are not yet linked. It searches the shorter of their lists."""
    if starts[i + 1] - starts[i] > starts[j + 1] - starts[j]:
        i, j = j, i
    is_linked = False
    for slot in range(starts[i], starts[i + 1]):
        # In long lists, reading on is faster than stopping at a match. An unsigned index needs no check of its sign.
        is_linked |= friends[np.uint64(slot)] == j
    return i != j and not is_linked
