"""The observed network's paths of two or three links.

Links are never dissolved. So a pair was two steps apart when it met if one of its paths of two links had formed by
then; and otherwise three steps apart, if one of its paths of three had. The paths are listed once, and the moves then
need only compare times. The slow twin is `short_paths` in tests/reference/sequential.py.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.base.limits import require_memory
from netform.networks.adjacency import neighbours
from netform.networks.network import key_pairs, pair_keys

NO_PATH = -1
_BYTES_A_PATH = 200.0  # a rough allowance, with the copies that sorting makes


class Paths(NamedTuple):
    """Links are numbered as in `School.links`. Only the pairs that have a path are numbered."""

    filler: int  # the number after the last link's: an imaginary link, always there, which ends each path of two
    pairs: Array  # [pair]: (i, j), with i < j
    pair_at: Array  # [i, j], for i < j: the pair's number, or NO_PATH
    # By pair:
    starts: Array  # a pair's paths are numbered from `starts[pair]` up to `starts[pair + 1]`
    links: Array  # [path, 3]: the numbers of its three links, from i to j
    # By link, with a row for each path through it:
    through_starts: Array  # likewise, a link's rows
    through_pair: Array  # [row]: the path's pair
    through_others: Array  # [row]: its other two links, in their order on the path


def short_paths(size: int, links: Array, effects: Sequence[str]) -> Paths:
    """Those that these network effects need. A distance of three also needs the paths of two, which rule it out."""
    if "distance_3" in effects:
        ends, path_links = _list_paths(size, links, with_three=True)
    elif "distance_2" in effects:
        ends, path_links = _list_paths(size, links, with_three=False)
    else:
        ends = np.empty((0, 2), np.int32)
        path_links = np.empty((0, 3), np.int32)

    keys = pair_keys(ends, size)
    by_pair = np.argsort(keys, kind="stable")
    path_links = path_links[by_pair]
    distinct_keys, first_paths, path_pair = np.unique(keys[by_pair], return_index=True, return_inverse=True)
    pairs = key_pairs(distinct_keys, size)
    pair_at = np.full((size, size), NO_PATH, np.int32)
    pair_at[pairs[:, 0], pairs[:, 1]] = np.arange(len(pairs))

    # Each path gets three rows, one for each of its links.
    row_link = np.concatenate([path_links[:, step] for step in range(3)])
    row_others = np.concatenate([np.delete(path_links, step, axis=1) for step in range(3)])
    row_pair = np.tile(path_pair, 3).astype(np.int32)
    by_link = np.lexsort((row_pair, row_link))
    return Paths(
        filler=len(links),
        pairs=pairs,
        pair_at=pair_at,
        starts=np.append(first_paths, len(path_links)),
        links=path_links,
        through_starts=np.searchsorted(row_link[by_link], np.arange(len(links) + 1)),
        through_pair=row_pair[by_link],
        through_others=np.ascontiguousarray(row_others[by_link]),
    )


def _list_paths(size: int, links: Array, with_three: bool) -> tuple[Array, Array]:
    """For each path, its two ends and its three links."""
    starts, friends = neighbours(size, links)
    degrees = np.diff(starts)
    owners = np.repeat(np.arange(size), degrees)
    friendships = np.sort(np.column_stack([owners, friends]), axis=1)
    link_at = np.searchsorted(pair_keys(links, size), pair_keys(friendships, size))

    # At most F_k² paths of two have k in the middle, and at most F_k·F_l paths of three have the link (k, l) there.
    room = int(degrees @ degrees)
    if with_three:
        room += int(degrees[links].prod(axis=1).sum())
    require_memory(
        _BYTES_A_PATH * room, f"listing {room:,} short paths", "Leave out distance_3, or fit a sparser network."
    )
    ends = np.empty((room, 2), np.int32)
    path_links = np.empty((room, 3), np.int32)
    count = _walk(starts, friends, link_at, len(links), with_three, ends, path_links)
    return ends[:count], path_links[:count]


@kernel
def _walk(
    starts: Array, friends: Array, link_at: Array, filler: int, with_three: bool, ends: Array, path_links: Array
) -> int:
    """Write down each path i – k – l and i – k – l – m once, from its lower end, and return their number.

    Agent i's friends are in the slots from `starts[i]` up to `starts[i + 1]`. `link_at[slot]` is the link to that one.
    """
    count = 0
    for i in range(len(starts) - 1):
        for first in range(starts[i], starts[i + 1]):
            k = friends[first]
            for second in range(starts[k], starts[k + 1]):
                l = friends[second]
                if l > i:
                    _write_path(ends, path_links, count, i, l, (link_at[first], link_at[second], filler))
                    count += 1
                if l == i or not with_three:
                    continue
                for third in range(starts[l], starts[l + 1]):
                    m = friends[third]
                    if m > i and m != k:
                        _write_path(ends, path_links, count, i, m, (link_at[first], link_at[second], link_at[third]))
                        count += 1
    return count


@helper
def _write_path(ends: Array, path_links: Array, path: int, i: int, j: int, links: tuple[int, int, int]) -> None:
    ends[path, 0], ends[path, 1] = i, j
    for step, link in enumerate(links):
        path_links[path, step] = link
