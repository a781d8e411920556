"""Path lengths, by breadth-first search from 64 sources at once."""

import math
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.base.threads import in_parallel
from netform.descriptives.summary import ratio
from netform.networks.adjacency import Neighbours, component_labels, neighbours

_BATCH = 64 * 8


@kernel
def _bits(word: np.uint64) -> int:
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56))  # type: ignore[return-value]


@kernel
def _reached_by_distance(graph: Neighbours, sources: Array) -> Array:
    """Each node has one bit for each source: whether it has been reached, and whether in this step."""
    starts, friends = graph
    size, longest = len(starts) - 1, 0
    counts, frontier, arriving = (
        np.zeros(size + 1, np.int64),
        np.empty(size + 1, np.uint32),
        np.empty(size + 1, np.uint32),
    )
    for first in range(0, len(sources), 64):
        seen, news = np.zeros((size, 2), np.uint64), np.empty(size, np.uint64)
        active = min(64, len(sources) - first)
        for bit in range(active):
            frontier[bit] = sources[first + bit]
            seen[frontier[bit], 0] = news[bit] = np.uint64(1) << np.uint64(bit)
        distance = 0
        while active:
            found, distance = 0, distance + 1
            for at in range(active):
                for slot in range(starts[frontier[at]], starts[frontier[at] + 1]):
                    friend = np.uint32(friends[np.uint64(slot)])
                    fresh = news[at] & ~seen[friend, 0]
                    arriving[found] = friend
                    found += (fresh != 0) & (seen[friend, 1] == 0)
                    seen[friend, 1] |= fresh
            for at in range(found):
                frontier[at] = node = arriving[at]
                news[at], seen[node, 1] = seen[node, 1], 0
                seen[node, 0] |= news[at]
                counts[distance] += _bits(news[at])
            active, longest = found, distance if found and distance > longest else longest
    return counts[: longest + 1].copy()


@kernel
def _by_nearness(graph: Neighbours, nodes: Array) -> Array:
    """The nodes in clumps of neighbours. Sources that lie close share most of their search."""
    starts, friends = graph
    order, placed, count = np.empty(len(nodes), np.int64), np.zeros(len(starts), np.bool_), 0
    for seed in nodes:
        if placed[seed]:
            continue
        order[count], placed[seed], at, full = seed, True, count, (count // 64 + 1) * 64
        count += 1
        while at < count < full:
            for friend in friends[starts[order[at]] : starts[order[at] + 1]]:
                if count < full and not placed[friend]:
                    order[count], placed[friend] = friend, True
                    count += 1
            at += 1
    return order


@dataclass(frozen=True)
class Distances:
    size: int
    giant: Array  # [distance]: pairs in the largest component
    pairs: Array  # [distance]: all connected pairs
    component_sizes: Array
    sources: int | None  # how many were sampled, or None if all were used

    def statistics(self) -> dict[str, float]:
        steps = np.arange(1, len(self.pairs))
        return {
            "components": len(self.component_sizes),
            "mean_distance": ratio(float(self.giant[1:] @ steps), self.giant.sum()),
            "harmonic_distance": ratio(math.comb(self.size, 2), (self.pairs[1:] / steps).sum()),
            "diameter": len(steps),
        }


def distances(size: int, links: Array, threads: int = 1, sampled: int | None = None) -> Distances:
    """Of an undirected network; with `sampled`, estimated from that many sources in the giant, and outside it."""
    graph, labels = neighbours(size, links), component_labels(size, links)
    sizes = np.bincount(labels, minlength=1)
    in_giant, rng, parts, used = labels == sizes.argmax(), np.random.default_rng(0), [], 0
    for nodes in (np.flatnonzero(in_giant), np.flatnonzero(~in_giant & (sizes[labels] > 1))):
        sources = (
            rng.choice(nodes, sampled, replace=False)
            if sampled and sampled < len(nodes)
            else _by_nearness(graph, nodes)
        )
        batches = np.array_split(sources, range(_BATCH, len(sources), _BATCH) if len(sources) == len(nodes) else 2)
        found = in_parallel(lambda batch: _reached_by_distance(graph, batch), batches, threads, "Distances")
        parts.append([counts * (len(nodes) / max(len(sources), 1) / 2) for counts in found])
        used += len(sources)
    longest = max(len(counts) for part in parts for counts in part)
    giant, rest = np.zeros((2, longest))
    for total, part in zip((giant, rest), parts, strict=True):
        for counts in part:
            total[: len(counts)] += counts
    exact = used >= (in_giant | (sizes[labels] > 1)).sum()
    return Distances(size, giant, giant + rest, sizes[sizes > 0], None if exact else used)
