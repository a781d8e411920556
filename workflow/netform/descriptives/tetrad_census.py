"""How many sets of four nodes have each of the eleven shapes, without visiting them.

First each shape is counted as a *subgraph*: its links are there, whatever other links the four nodes have. Then the
copies that lie inside denser shapes are taken out. This is not in the survey, which stops at triads.

The slow twin is `tetrad_census` in tests/reference/descriptives.py. In the kernels, a conversion to an unsigned type
changes no value: it only spares numba its check for a negative index.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.descriptives.summary import ratio
from netform.networks.adjacency import Neighbours, neighbours, shared_friends
from netform.networks.network import sorted_links

# Four nodes' degrees among themselves tell their shape. The shapes are in order of their number of links.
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

_SHAPE_BY_DEGREES = {degrees: shape for shape, degrees in SHAPES.items()}
_Links = Sequence[tuple[int, int]]  # among the nodes 0 to 3


def tetrad_census(size: int, links: Array) -> dict[str, int]:
    """Of an undirected network, by shape."""
    census = _subgraph_counts(size, _numbered_by_degree(size, links))
    for whole in reversed(SHAPES):  # by its turn, every denser shape has been taken out of its count
        for part, copies in _sparser_parts()[whole].items():
            census[part] -= copies * census[whole]
    return census


def identifying_share(census: dict[str, int]) -> float:
    """NaN if there is no tetrad, or no census."""
    if not census:
        return math.nan
    return ratio(sum(census[shape] for shape in IDENTIFYING), sum(census.values()))


def four_cycles(size: int, links: Array) -> int:
    """With or without their diagonals."""
    graph = neighbours(size, _numbered_by_degree(size, links))
    return _four_cycles(graph, _first_higher_friends(graph))


def _numbered_by_degree(size: int, links: Array) -> Array:
    """The sorted links, with nodes numbered by rising degree. That bounds the work (Chiba and Nishizeki 1985)."""
    degrees = np.bincount(links.ravel(), minlength=size)
    new_number = np.argsort(np.argsort(degrees, kind="stable"))
    return sorted_links(new_number[links], size)


def _subgraph_counts(size: int, links: Array) -> dict[str, int]:
    """Only cycles and cliques need a search. The rest follow from the degrees, and from R_ij for each link."""
    graph = neighbours(size, links)
    degrees = np.diff(graph.starts)
    degree_i, degree_j = degrees[links].T  # [link]
    shared = shared_friends(graph, links).astype(np.int64)  # [link]: R_ij
    triangles = int(shared.sum()) // 3
    two_stars, three_stars = _stars(degrees)
    first_higher = _first_higher_friends(graph)
    return {
        "empty": math.comb(size, 4),
        # A link, and any two other nodes.
        "one_edge": len(links) * math.comb(max(size - 2, 0), 2),
        # Two links that do not meet.
        "two_edges": math.comb(len(links), 2) - two_stars,
        # A shape of three nodes, and any fourth.
        "two_star": two_stars * (size - 3),
        "triangle": triangles * (size - 3),
        "three_star": three_stars,
        # A middle link and a further friend of each end, unless those two are the same node.
        "four_path": int((degree_i - 1) @ (degree_j - 1)) - 3 * triangles,
        # A triangle on a link, and a further friend of either end. Two of the triangle's links meet the tail.
        "tailed_triangle": int(shared @ ((degree_i - 2) + (degree_j - 2))) // 2,
        "four_cycle": _four_cycles(graph, first_higher),
        # The chord, and two friends that its ends share.
        "chordal_cycle": int(shared @ (shared - 1)) // 2,
        "clique": _cliques(graph, first_higher),
    }


def _stars(degrees: Array) -> tuple[int, int]:
    """Σ_i C(D_i+, 2) and Σ_i C(D_i+, 3), in Python's integers, which cannot overflow."""
    two_stars = three_stars = 0
    distinct, counts = np.unique(degrees, return_counts=True)
    for degree, nodes in zip(distinct.tolist(), counts.tolist(), strict=True):
        two_stars += nodes * math.comb(degree, 2)
        three_stars += nodes * math.comb(degree, 3)
    return two_stars, three_stars


@kernel
def _first_higher_friends(graph: Neighbours) -> Array:
    """[i]: the slot in `graph.friends` at which i's friends with a higher number than i begin."""
    starts, friends = graph
    first_higher = starts[:-1].copy()
    for i in range(len(first_higher)):
        while first_higher[i] < starts[i + 1] and friends[first_higher[i]] < i:
            first_higher[i] += 1
    return first_higher


@kernel
def _four_cycles(graph: Neighbours, first_higher: Array) -> int:
    """A cycle is two paths i–j–k from its highest node i to the opposite node k."""
    starts, friends = graph
    size = len(first_higher)
    earlier_paths = np.zeros(size, np.int64)  # [k]: the paths from i to k that were found before the latest
    last_reached_from = np.full(size, -1)  # [k]: the i that `earlier_paths` refers to
    cycles = 0
    for i in range(size):
        for j in friends[starts[i] : first_higher[i]]:
            for k in friends[starts[j] : starts[j + 1]]:
                if k >= i:
                    break
                earlier_paths[k] = earlier_paths[k] + 1 if last_reached_from[k] == i else 0
                last_reached_from[k] = i
                cycles += earlier_paths[k]  # this path makes a cycle with each of them
    return cycles


@kernel
def _cliques(graph: Neighbours, first_higher: Array) -> int:
    """A clique i < j < k < l is a link kl among the higher friends that i and j share."""
    starts, friends = graph
    size = len(first_higher)
    is_friend_of_i = np.zeros(size, np.uint8)  # [k]: 1 or 0
    is_shared = np.zeros(size, np.uint8)  # [k]: 1 or 0
    shared = np.empty(size, np.uint32)  # its first `count` entries are the shared friends
    cliques = 0
    for i in range(size):
        friends_of_i = friends[first_higher[i] : starts[i + 1]]
        for j in friends_of_i:
            is_friend_of_i[j] = 1
        for j in friends_of_i:
            count = 0
            for k in friends[first_higher[j] : starts[j + 1]]:
                # Each is written down, and kept only if it is i's too. In dense graphs that is faster than an `if`.
                shared[count] = k
                count += is_friend_of_i[k]
            for k in shared[:count]:
                is_shared[k] = 1
            for k in shared[:count]:
                for slot in range(first_higher[k], starts[k + 1]):
                    l = np.uint32(friends[np.uint64(slot)])
                    cliques += is_shared[l]
            for k in shared[:count]:
                is_shared[k] = 0
        for j in friends_of_i:
            is_friend_of_i[j] = 0
    return cliques


@cache
def _sparser_parts() -> dict[str, Counter[str]]:
    """[whole][part]: the ways to get one shape from another by deleting one link or more."""
    dyads = list(combinations(range(4), 2))
    examples = {_shape_of(links): links for links in _subsets(dyads)}
    parts = {}
    for whole, links in examples.items():
        parts[whole] = Counter(_shape_of(kept) for kept in _subsets(links) if len(kept) < len(links))
    return parts


def _subsets(links: _Links) -> Iterator[_Links]:
    for count in range(len(links) + 1):
        yield from combinations(links, count)


def _shape_of(links: _Links) -> str:
    degrees = [0, 0, 0, 0]
    for i, j in links:
        degrees[i] += 1
        degrees[j] += 1
    return _SHAPE_BY_DEGREES[tuple(sorted(degrees))]
