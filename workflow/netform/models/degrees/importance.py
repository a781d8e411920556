"""Two ways to draw graphs with given degrees."""

import math
from collections.abc import Iterator

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.models.degrees.graphical import counts_at_least, satisfies_erdos_gallai, sorted_links
from netform.networks.adjacency import neighbours

_SWAPS_PER_LINK = 10


@kernel
def _sequential_draw(needed: Array, at_least: Array, rng: np.random.Generator) -> tuple[Array, float]:
    size, largest = len(needed), len(at_least) - 1
    links, log_weight = np.empty((needed.sum() // 2, 2), np.int32), 0.0
    open_to, i = needed.copy(), 0
    for link in range(len(links)):
        if link == 0 or needed[i] == 0:
            for j in range(size):
                open_to[j] = needed[j]
                i = j if needed[j] > 0 and (needed[i] == 0 or needed[j] < needed[i]) else i
            open_to[i] = 0
            log_weight -= math.lgamma(needed[i] + 1.0)
        at_least[needed[i]] -= 1
        needed[i] -= 1
        while largest > 1 and at_least[largest] == 0:
            largest -= 1
        # If a partner leaves a graphical sequence, so does any partner that needs more links.
        least = 0
        while True:
            below, least = least, size
            for j in range(size):
                least = min(least, open_to[j] if open_to[j] > below else size)
            at_least[least] -= 1
            possible = satisfies_erdos_gallai(at_least, largest)
            at_least[least] += 1
            if possible:
                break
        total = 0
        for j in range(size):
            total += open_to[j] if open_to[j] >= least else 0
        ticket, j = int(rng.random() * total), -1
        while ticket >= 0:
            j += 1
            ticket -= open_to[j] if open_to[j] >= least else 0
        log_weight += math.log(total / needed[j])
        at_least[needed[j]] -= 1
        needed[j] -= 1
        open_to[j], links[link, 0], links[link, 1] = 0, i, j
    return links, log_weight


def importance_draws(degrees: Array, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, float]]:
    """Blitzstein and Diaconis (2011), for a graphical sequence. The weights' mean estimates the number of graphs."""
    at_least = counts_at_least(degrees)
    for _ in range(count):
        links, log_weight = _sequential_draw(degrees.astype(np.int32), at_least.copy(), rng)
        yield sorted_links(links, len(degrees)), log_weight


@helper
def _are_linked(starts: Array, friends: Array, i: int, j: int) -> bool:
    if starts[i + 1] - starts[i] > starts[j + 1] - starts[j]:
        i, j = j, i
    found = i == j
    for slot in range(starts[i], starts[i + 1]):
        found |= friends[np.uint64(slot)] == j
    return found


@kernel
def _swap(starts: Array, friends: Array, twins: Array, attempts: int, rng: np.random.Generator) -> None:
    """Links ab and cd become ad and cb. A refused swap counts as a step, which keeps the chain uniform."""
    for _ in range(attempts if len(friends) else 0):
        ab, cd = int(rng.random() * len(friends)), int(rng.random() * len(friends))
        ba, dc = twins[ab], twins[cd]
        a, b, c, d = friends[ba], friends[ab], friends[dc], friends[cd]
        if not (_are_linked(starts, friends, a, d) or _are_linked(starts, friends, c, b)):
            friends[ab], friends[dc], friends[cd], friends[ba] = d, a, b, c
            twins[ab], twins[dc], twins[cd], twins[ba] = dc, ab, ba, cd


class SwapChain:
    def __init__(self, size: int, links: Array) -> None:
        self._size, (self._starts, self._friends) = size, neighbours(size, links)
        self._owners = np.repeat(np.arange(size, dtype=np.int32), np.diff(self._starts))
        self._twins = np.argsort(self._friends, kind="stable").astype(
            np.int32
        )  # each slot's link, seen from the other end
        # Swaps are mostly refused in a dense graph, so it needs more attempts.
        gaps = 1 - len(links) / max(math.comb(size, 2), 1)
        self.attempts = int(_SWAPS_PER_LINK * (len(links) + 5) / max(gaps, 0.2) ** 2)

    def advance(self, attempts: int, rng: np.random.Generator) -> None:
        _swap(self._starts, self._friends, self._twins, attempts, rng)

    def links(self) -> Array:
        return sorted_links(np.column_stack([self._owners, self._friends])[self._owners < self._friends], self._size)


def swap_draws(
    size: int, links: Array, count: int, rng: np.random.Generator, burn_in: int = 0
) -> Iterator[tuple[Array, float]]:
    chain = SwapChain(size, links)
    chain.advance(burn_in * chain.attempts, rng)
    for _ in range(count):
        chain.advance(chain.attempts, rng)
        yield chain.links(), 0.0
