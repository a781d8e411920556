"""Updates of the unobserved order, in which every pair has its own uniform meeting time.

Only the links' times shape the network. Given those, the other pairs' times are independent and are all moved in one
pass. Moving a link's time touches only the pairs at its two ends, and those with a short path through it.
"""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.base.limits import require_memory
from netform.models.sequential.likelihood import FAR, THREE_STEPS, TWO_STEPS, Met, School, Tastes, chances
from netform.models.terms.dyads import LINK, NO_LINK, UNOBSERVED
from netform.networks.adjacency import neighbours
from netform.networks.network import key_pairs, pair_keys


class Paths(NamedTuple):
    """The final network's paths of two or three links. A path of two ends with a link that was always there."""

    pairs: Array  # the pairs that have any
    starts: Array  # [pair + 1]: each pair's rows of `links`
    links: Array
    pair_at: Array  # [i, j], or -1
    through_starts: Array  # [link + 1]: each link's rows of `through`
    through: Array  # a path's pair and its other two links


class Clock(NamedTuple):
    times: Array  # [i, j]
    link_times: Array
    pair_times: Array  # of the pairs in `Paths`
    open_paths: Array  # [pair, two or three]: paths complete when the pair met


@kernel
def _walk_paths(starts: Array, friends: Array, link_at: Array, longest: int, always: int, found: Array) -> int:
    count = 0
    for i in range(len(starts) - 1):
        for first in range(starts[i], starts[i + 1]):
            for second in range(starts[friends[first]], starts[friends[first] + 1]):
                k = friends[second]
                for third in range(starts[k] - 1, starts[k + 1] if longest == 3 else starts[k]):
                    j, last = (k, always) if third < starts[k] else (friends[third], link_at[third])
                    if k != i and j > i and j != friends[first]:
                        found[count, 0], found[count, 1] = i, j
                        found[count, 2], found[count, 3], found[count, 4] = link_at[first], link_at[second], last
                        count += 1
    return count


def _paths(school: School) -> Paths:
    size, links = len(school.states), school.links
    starts, friends = neighbours(size, links)
    degrees = np.diff(starts)
    link_at = np.searchsorted(
        pair_keys(links, size), pair_keys(np.sort([np.repeat(np.arange(size), degrees), friends], axis=0).T, size)
    )
    longest = 3 if "distance_3" in school.effects else 2 if "distance_2" in school.effects else 0
    room = int(degrees @ degrees + (longest == 3) * degrees[links].prod(axis=1).sum()) * (longest > 0)
    require_memory(200.0 * room, f"listing {room:,} short paths", "Leave out distance_3, or fit a sparser network.")
    found = np.empty((room, 5), np.int32)
    found = found[: _walk_paths(starts, friends, link_at, longest, len(links), found) if longest else 0]
    found = found[np.argsort(pair_keys(found, size), kind="stable")]
    keys, first, pair = np.unique(pair_keys(found, size), return_index=True, return_inverse=True)
    pairs, pair_at = key_pairs(keys, size), np.full((size, size), -1, np.int32)
    pair_at[pairs[:, 0], pairs[:, 1]] = np.arange(len(pairs))
    rows = np.concatenate(
        [
            np.column_stack([found[:, own], pair, found[:, others]])
            for own, others in ((2, [3, 4]), (3, [2, 4]), (4, [2, 3]))
        ]
    )
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))].astype(np.int32)
    through_starts = np.searchsorted(rows[:, 0], np.arange(len(links) + 1))
    return Paths(pairs, np.append(first, len(found)), found[:, 2:].copy(), pair_at, through_starts, rows[:, 1:].copy())


@helper
def _chance(tastes: Tastes, state: int, i: int, j: int, own: int, alter: int, nearness: int) -> float:
    """Of what the pair did."""
    near = tastes.by_nearness[nearness]
    wants, wanted = (
        tastes.odds[i, j] * tastes.by_degree[alter] * near,
        tastes.reverse_odds[i, j] * tastes.by_degree[own] * near,
    )
    link, none, _ = chances(wants, wanted, tastes.transfers)
    return 1.0 if state == UNOBSERVED else max(link if state == LINK else none, 1e-150)


@helper
def _nearness(two: int, three: int) -> int:
    return TWO_STEPS if two else THREE_STEPS if three else FAR


@helper
def _count_open(paths: Paths, link_times: Array, pair: int, time: float) -> tuple[int, int]:
    two = three = 0
    for path in range(paths.starts[pair], paths.starts[pair + 1]) if pair >= 0 else range(0):
        last = paths.links[path, 2]
        complete = max(link_times[paths.links[path, 0]], link_times[paths.links[path, 1]], link_times[last]) < time
        two += complete & (last == len(link_times) - 1)
        three += complete & (last != len(link_times) - 1)
    return two, three


@helper
def _record(
    clock: Clock, met: Met, pair: int, i: int, j: int, time: float, own: int, alter: int, two: int, three: int
) -> None:
    """For i < j. Only the upper triangle is written."""
    clock.times[i, j], met.own_degree[i, j], met.alter_degree[i, j] = time, own, alter
    met.nearness[i, j] = _nearness(two, three)
    if pair >= 0:
        clock.pair_times[pair], clock.open_paths[pair, 0], clock.open_paths[pair, 1] = time, two, three


@helper
def _mirror(clock: Clock, met: Met, i: int, j: int) -> None:
    clock.times[j, i], met.nearness[j, i] = clock.times[i, j], met.nearness[i, j]
    met.own_degree[j, i], met.alter_degree[j, i] = met.alter_degree[i, j], met.own_degree[i, j]


@kernel
def _move_other_pairs(
    states: Array,
    links: Array,
    paths: Paths,
    clock: Clock,
    met: Met,
    tastes: Tastes,
    rng: np.random.Generator,
    start: bool,
) -> None:
    """Propose a fresh time for each unlinked pair. At the `start`, record every pair at the time that it has."""
    size = len(states)
    degrees = np.zeros(size, np.int64)
    for end in links.ravel():
        degrees[end] += 1
    formed, filled = np.full((size, (max(degrees) + 7) // 8 * 8), 2.0), np.zeros(size, np.int64)
    for link in range(len(links)):
        for end in links[link]:
            formed[end, filled[end]] = clock.link_times[link]
            filled[end] += 1
    for i in range(size):
        for j in range(i + 1, size):
            if not start and states[i, j] != NO_LINK:
                continue
            time, own, alter, pair = clock.times[i, j] if start else rng.random(), 0, 0, paths.pair_at[i, j]
            for slot in range(formed.shape[1]):
                own += formed[i, slot] < time
                alter += formed[j, slot] < time
            two, three = _count_open(paths, clock.link_times, pair, time)
            if not start:
                draw, new = rng.random(), _chance(tastes, NO_LINK, i, j, own, alter, _nearness(two, three))
                if (
                    draw > new
                    and draw
                    * _chance(tastes, NO_LINK, i, j, met.own_degree[i, j], met.alter_degree[i, j], met.nearness[i, j])
                    > new
                ):
                    continue
            _record(clock, met, pair, i, j, time, own, alter, two, three)
    for first in range(0, size, 16):
        for j in range(first + 1, size):
            for i in range(first, min(first + 16, j)):
                _mirror(clock, met, i, j)


@helper
def _shift_paths(
    states: Array,
    paths: Paths,
    clock: Clock,
    met: Met,
    tastes: Tastes,
    link: int,
    early: float,
    late: float,
    change: int,
) -> float:
    """Open or close the link's paths for the pairs that met between two times. Returns the change in log likelihood."""
    total, always = 0.0, len(clock.link_times) - 1
    for row in range(paths.through_starts[link], paths.through_starts[link + 1]):
        pair, one, other = (
            np.uint32(paths.through[row, 0]),
            np.uint32(paths.through[row, 1]),
            np.uint32(paths.through[row, 2]),
        )
        time = clock.pair_times[pair]
        if (max(early, clock.link_times[one], clock.link_times[other]) < time) & (time < late):
            before = _nearness(clock.open_paths[pair, 0], clock.open_paths[pair, 1])
            clock.open_paths[pair, int(other != always)] += change
            after = _nearness(clock.open_paths[pair, 0], clock.open_paths[pair, 1])
            if before != after:
                i, j = paths.pairs[pair, 0], paths.pairs[pair, 1]
                met.nearness[i, j] = met.nearness[j, i] = after
                own, alter = met.own_degree[i, j], met.alter_degree[i, j]
                total += math.log(
                    _chance(tastes, states[i, j], i, j, own, alter, after)
                    / _chance(tastes, states[i, j], i, j, own, alter, before)
                )
    return total


@kernel
def _move_links(
    states: Array, links: Array, paths: Paths, clock: Clock, met: Met, tastes: Tastes, rng: np.random.Generator
) -> None:
    size = len(states)
    between, counts, degrees = np.empty((2, size + 1), np.uint32), np.zeros(2, np.int64), np.zeros(2, np.int64)
    for link in range(len(links)):
        i, j, old, new = links[link, 0], links[link, 1], clock.link_times[link], rng.random()
        early, late, change = min(old, new), max(old, new), 1 if new < old else -1
        log_ratio = _shift_paths(states, paths, clock, met, tastes, link, early, late, change)
        for side in range(2):
            end, count, ratio = links[link, side], 0, 1.0
            times, state, own, alter, nearness = (
                clock.times[end],
                states[end],
                met.own_degree[end],
                met.alter_degree[end],
                met.nearness[end],
            )
            for other in range(size):
                between[side, np.uint32(count)] = other
                count += (early < times[other]) & (times[other] < late)
            counts[side], degrees[side] = count, own[links[link, 1 - side]]
            for other in between[side, :count]:
                degrees[side] -= change * (state[other] == LINK)
                ratio *= _chance(
                    tastes, state[other], end, other, own[other] + change, alter[other], nearness[other]
                ) / _chance(tastes, state[other], end, other, own[other], alter[other], nearness[other])
                if not 1e-100 < ratio < 1e100:
                    log_ratio, ratio = log_ratio + math.log(ratio), 1.0
            log_ratio += math.log(ratio)
        two, three = _count_open(paths, clock.link_times, paths.pair_at[i, j], new)
        log_ratio += math.log(_chance(tastes, LINK, i, j, degrees[0], degrees[1], _nearness(two, three)))
        log_ratio -= math.log(
            _chance(tastes, LINK, i, j, met.own_degree[i, j], met.alter_degree[i, j], met.nearness[i, j])
        )
        if not math.log(1 - rng.random()) < log_ratio:
            _shift_paths(states, paths, clock, met, tastes, link, early, late, -change)
            continue
        for side in range(2):
            end = links[link, side]
            for other in between[side, : counts[side]]:
                met.own_degree[end, other] = met.alter_degree[other, end] = met.own_degree[end, other] + change
        clock.link_times[link] = new
        _record(clock, met, paths.pair_at[i, j], i, j, new, degrees[0], degrees[1], two, three)
        _mirror(clock, met, i, j)


class MeetingTimes:
    """Keeps a school's `met` in step with the times."""

    def __init__(self, school: School, theta: Array, rng: np.random.Generator) -> None:
        self._school, self._rng, paths = school, rng, _paths(school)
        times = np.triu(rng.random(school.states.shape), 1) - np.eye(len(school.states))
        link_times = np.append(times[school.links[:, 0], school.links[:, 1]], -1.0)
        self.clock = Clock(times, link_times, np.empty(len(paths.pairs)), np.empty((len(paths.pairs), 2), np.int32))
        self._state = school.states, school.links, paths, self.clock, school.met
        _move_other_pairs(*self._state, school.tastes(theta), rng, True)

    def update(self, theta: Array) -> None:
        _move_links(*self._state, self._school.tastes(theta), self._rng)
        _move_other_pairs(*self._state, self._school.tastes(theta), self._rng, False)
