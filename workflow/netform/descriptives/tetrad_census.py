"""How many sets of four nodes have each of the eleven shapes, without visiting them."""

import math
from functools import cache
from itertools import combinations, product

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.networks.adjacency import Neighbours, neighbours, shared_friends
from netform.networks.network import key_pairs, pair_keys

# Four nodes' degrees tell their shape.
SHAPES: dict[str, tuple[int, ...]] = {
    "empty": (0, 0, 0, 0),
    "one_edge": (0, 0, 1, 1),
    "two_edges": (1, 1, 1, 1),
    "two_star": (0, 1, 1, 2),
    "triangle": (0, 2, 2, 2),
    "three_star": (1, 1, 1, 3),
    "four_path": (1, 1, 2, 2),
    "tailed_triangle": (1, 2, 2, 3),
    "four_cycle": (2, 2, 2, 2),
    "chordal_cycle": (2, 2, 3, 3),
    "clique": (3, 3, 3, 3),
}
IDENTIFYING = ("two_edges", "four_path", "four_cycle")  # can be rewired without changing a degree


@cache
def _copies() -> dict[str, dict[str, int]]:
    """[whole][part]: the ways to get one shape from another by deleting links."""
    names, dyads = {degrees: name for name, degrees in SHAPES.items()}, list(combinations(range(4), 2))
    shape_of = {
        links: names[
            tuple(sorted(sum(on for on, dyad in zip(links, dyads, strict=True) if node in dyad) for node in range(4)))
        ]
        for links in product((0, 1), repeat=6)
    }
    copies = {}
    for whole, name in shape_of.items():
        parts = [shape_of[part] for part in product(*(range(on + 1) for on in whole))]
        copies[name] = {part: parts.count(part) for part in SHAPES}
    return copies


@kernel
def _cycles_and_cliques(graph: Neighbours) -> tuple[int, int]:
    """Nodes are numbered by rising degree, which bounds the work (Chiba and Nishizeki 1985)."""
    starts, friends = graph
    size, cycles, cliques = len(starts) - 1, 0, 0
    paths, path_owner, mark = np.zeros(size, np.int64), np.full(size, -1), np.full(size, -1)
    higher, common = starts[:-1].copy(), np.empty(size, np.uint32)
    for i in range(size):
        while higher[i] < starts[i + 1] and friends[higher[i]] < i:
            higher[i] += 1
    for i in range(size):
        for j in friends[starts[i] : higher[i]]:
            for k in friends[starts[j] : starts[j + 1]]:
                if k >= i:
                    break
                paths[k] = paths[k] + 1 if path_owner[k] == i else 0
                path_owner[k] = i
                cycles += paths[k]
        for j in friends[higher[i] : starts[i + 1]]:
            mark[j] = 2 * i
        for j in friends[higher[i] : starts[i + 1]]:
            count = 0
            for k in friends[higher[j] : starts[j + 1]]:
                common[count] = k
                count += mark[k] == 2 * i
            for k in common[:count]:
                mark[k] += 1
            for k in common[:count]:
                for slot in range(higher[k], starts[k + 1]):
                    cliques += mark[np.uint32(friends[np.uint64(slot)])] == 2 * i + 1
            for k in common[:count]:
                mark[k] -= 1
    return cycles, cliques


def tetrad_census(size: int, links: Array) -> dict[str, int]:
    """Count each shape as a subgraph, then take out the copies that lie inside denser shapes."""
    rank = np.argsort(np.argsort(np.bincount(links.ravel(), minlength=size), kind="stable"))
    links = key_pairs(np.sort(pair_keys(np.sort(rank[links], axis=1), size)), size)
    graph = neighbours(size, links)
    degrees, shared = np.diff(graph.starts), shared_friends(graph, links).astype(np.int64)
    ends, by_degree = (
        degrees[links],
        list(zip(*(each.tolist() for each in np.unique(degrees, return_counts=True)), strict=True)),
    )
    two_stars, three_stars = (sum(count * math.comb(degree, arms) for degree, count in by_degree) for arms in (2, 3))
    triangles, (cycles, cliques) = int(shared.sum()) // 3, _cycles_and_cliques(graph)
    census = {
        "empty": math.comb(size, 4),
        "one_edge": len(links) * math.comb(max(size - 2, 0), 2),
        "two_edges": math.comb(len(links), 2) - two_stars,
        "two_star": two_stars * (size - 3),
        "triangle": triangles * (size - 3),
        "three_star": three_stars,
        "four_path": int((ends - 1).prod(axis=1).sum()) - 3 * triangles,
        "tailed_triangle": int(shared @ (ends.sum(axis=1) - 4)) // 2,
        "four_cycle": cycles,
        "chordal_cycle": int(shared @ (shared - 1)) // 2,
        "clique": cliques,
    }
    for whole in reversed(SHAPES):
        for part, copies in _copies()[whole].items():
            census[part] -= copies * census[whole] * (part != whole)
    return census


def identifying_share(census: dict[str, int]) -> float:
    return sum(census[shape] for shape in IDENTIFYING) / total if (total := sum(census.values())) else math.nan
