"""Metropolis–Hastings moves of the links' meeting times, one link at a time.

The proposed time is uniform, as the prior is. So it is accepted with probability min(1, Pr(D | T*, θ) / Pr(D | T, θ)).
A move *passes* the meetings that fall between the link's old time and its new one. They gain the link if it moves
earlier, and lose it if it moves later. Only three kinds of factor in the likelihood change:

1. those of passed pairs with a short path through the link, whose nearness may change;
2. those of passed pairs that include one of the link's ends, whose degree changes by one;
3. the link's own.

`states[i, j]` and `links[link]` are those of `School`. Indices are unsigned in the inner loops, which spares numba's
test for negative ones. The slow twins are named in `clock` and `by_times`.
"""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.models.sequential.choice import Tastes
from netform.models.sequential.likelihood import SMALL_PRODUCT, Met
from netform.models.sequential.sampling.clock import (
    OF_THREE,
    OF_TWO,
    Clock,
    Meeting,
    chance_of,
    count_open_paths,
    current_chance,
    mirror,
    nearness_given,
    proposed_chance,
    record,
)
from netform.models.sequential.sampling.paths import Paths
from netform.models.terms.dyads import LINK

_LARGE_PRODUCT = 1 / SMALL_PRODUCT


class _Move(NamedTuple):
    link: int
    early: float  # the earlier of its old time and its new one
    late: float
    change: int  # 1 if the passed meetings gain the link, and −1 if they lose it


@kernel
def move_links(
    states: Array, links: Array, paths: Paths, clock: Clock, met: Met, tastes: Tastes, rng: np.random.Generator
) -> None:
    """Propose a new time for each link in turn, and keep `clock` and `met` in step with those that are accepted."""
    room_for_i = np.empty(len(states), np.uint32)
    room_for_j = np.empty(len(states), np.uint32)
    for link in range(len(links)):
        i, j = links[link, 0], links[link, 1]
        new_time = rng.random()
        move = _move_of(link, clock.link_times[link], new_time)

        # 1. Nearness. It is changed at once, so the next part of the ratio starts from where this one ends. If the move
        # is refused, the change is undone below.
        log_ratio = _shift_paths(move, states, paths, clock, met, tastes)

        # 2. The ends' degrees, as their other partners see them.
        passed_by_i = _passed_partners(move, clock.times, i, room_for_i)
        passed_by_j = _passed_partners(move, clock.times, j, room_for_j)
        log_ratio += _log_ratio_of_degree(move, i, passed_by_i, states, met, tastes)
        log_ratio += _log_ratio_of_degree(move, j, passed_by_j, states, met, tastes)

        # 3. The link itself. If it moves earlier, its ends do not yet have the links that it passes.
        pair = paths.pair_at[i, j]
        degree_i = met.own_degree[i, j] - move.change * _count_links(states, i, passed_by_i)
        degree_j = met.own_degree[j, i] - move.change * _count_links(states, j, passed_by_j)
        paths_of_two, paths_of_three = count_open_paths(paths, clock.link_times, pair, new_time)
        meeting = Meeting(new_time, degree_i, degree_j, paths_of_two, paths_of_three)
        log_ratio += math.log(proposed_chance(LINK, tastes, i, j, meeting))
        log_ratio -= math.log(current_chance(LINK, tastes, i, j, met))

        uniform = 1 - rng.random()  # never zero
        if math.log(uniform) < log_ratio:
            _shift_degree(move, i, passed_by_i, met)
            _shift_degree(move, j, passed_by_j, met)
            clock.link_times[link] = new_time
            record(clock, met, pair, i, j, meeting)
            mirror(clock, met, i, j)
        else:
            move_back = _Move(link, move.early, move.late, -move.change)
            _shift_paths(move_back, states, paths, clock, met, tastes)


@helper
def _move_of(link: int, old_time: float, new_time: float) -> _Move:
    if new_time < old_time:
        return _Move(link, early=new_time, late=old_time, change=1)
    return _Move(link, early=old_time, late=new_time, change=-1)


@helper
def _shift_paths(move: _Move, states: Array, paths: Paths, clock: Clock, met: Met, tastes: Tastes) -> float:
    """Open or close the paths through the link, for the passed pairs. Returns the change in the log likelihood."""
    log_ratio = 0.0
    for row in range(paths.through_starts[move.link], paths.through_starts[move.link + 1]):
        pair = np.uint32(paths.through_pair[row])
        one_link = np.uint32(paths.through_others[row, 0])
        last_link = np.uint32(paths.through_others[row, 1])
        # The pair must be passed, and must have met after the path's other links formed.
        earliest = max(move.early, clock.link_times[one_link], clock.link_times[last_link])
        if not _is_between(clock.pair_times[pair], earliest, move.late):
            continue

        before = nearness_given(clock.open_paths[pair, OF_TWO], clock.open_paths[pair, OF_THREE])
        length = OF_TWO if last_link == paths.filler else OF_THREE
        clock.open_paths[pair, length] += move.change
        after = nearness_given(clock.open_paths[pair, OF_TWO], clock.open_paths[pair, OF_THREE])
        if after == before:
            continue

        i, j = paths.pairs[pair, 0], paths.pairs[pair, 1]
        met.nearness[i, j] = met.nearness[j, i] = after
        degree_i = met.own_degree[i, j]
        degree_j = met.alter_degree[i, j]
        new_chance = chance_of(states[i, j], tastes, i, j, degree_i, degree_j, after)
        old_chance = chance_of(states[i, j], tastes, i, j, degree_i, degree_j, before)
        log_ratio += math.log(new_chance / old_chance)
    return log_ratio


@helper
def _is_between(time: float, early: float, late: float) -> bool:
    return (early < time) & (time < late)  # `&` needs no branch, and is measurably faster than `and`


@kernel
def _passed_partners(move: _Move, times: Array, end: int, room: Array) -> Array:
    """The agents whose meetings with this end of the link are passed. The list is written in `room`."""
    count = 0
    for partner in range(len(times)):
        # Everyone is written, and only those who are passed are kept. That is measurably faster than a branch.
        room[np.uint32(count)] = partner
        if _is_between(times[end, partner], move.early, move.late):
            count += 1
    return room[:count]


@helper
def _log_ratio_of_degree(move: _Move, end: int, partners: Array, states: Array, met: Met, tastes: Tastes) -> float:
    """The change in the log likelihood, if this end's degree were changed at its meetings with these partners."""
    log_ratio = 0.0
    ratio = 1.0  # of the factors whose logarithm is yet to be taken
    for partner in partners:
        state = states[end, partner]
        degree = met.own_degree[end, partner]
        partner_degree = met.alter_degree[end, partner]
        nearness = met.nearness[end, partner]
        new_chance = chance_of(state, tastes, end, partner, degree + move.change, partner_degree, nearness)
        old_chance = chance_of(state, tastes, end, partner, degree, partner_degree, nearness)
        ratio *= new_chance / old_chance
        if not SMALL_PRODUCT < ratio < _LARGE_PRODUCT:
            log_ratio += math.log(ratio)
            ratio = 1.0
    return log_ratio + math.log(ratio)


@helper
def _count_links(states: Array, end: int, partners: Array) -> int:
    count = 0
    for partner in partners:
        if states[end, partner] == LINK:
            count += 1
    return count


@helper
def _shift_degree(move: _Move, end: int, partners: Array, met: Met) -> None:
    """Record this end's new degree at its meetings with these partners."""
    for partner in partners:
        degree = met.own_degree[end, partner] + move.change
        met.own_degree[end, partner] = met.alter_degree[partner, end] = degree
