"""Metropolis–Hastings moves of the unlinked pairs' meeting times.

A meeting that makes no link changes nothing that another pair sees. So given θ and the links' times, such a pair's
time t has a density proportional to its own factor in the likelihood, 1 − p_ij(t). The proposal t* is uniform, and is
accepted with probability

    min(1, (1 − p_ij(t*)) / (1 − p_ij(t))).

`states[i, j]` and `links[link]` are those of `School`. The slow twins are named in `clock` and `by_times`.
"""

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.models.sequential.choice import ROWS_A_BLOCK, Tastes
from netform.models.sequential.likelihood import Met
from netform.models.sequential.sampling.clock import (
    AFTER_ALL,
    Clock,
    Meeting,
    count_open_paths,
    current_chance,
    mirror,
    proposed_chance,
    record,
)
from netform.models.sequential.sampling.paths import Paths
from netform.models.terms.dyads import NO_LINK

_VECTOR_WIDTH = 8  # rows are padded to a multiple of this, so that vector instructions leave no remainder


@kernel
def move_unlinked_pairs(
    states: Array, links: Array, paths: Paths, clock: Clock, met: Met, tastes: Tastes, rng: np.random.Generator
) -> None:
    """Propose a new time for each observed pair that is not linked, and keep `clock` and `met` in step."""
    size = len(states)
    formed = _link_times_by_agent(size, links, clock.link_times)
    for i in range(size):
        for j in range(i + 1, size):
            if states[i, j] != NO_LINK:
                continue
            pair = paths.pair_at[i, j]
            time = rng.random()
            degree_i, degree_j = _degrees_at(time, formed, i, j)
            paths_of_two, paths_of_three = count_open_paths(paths, clock.link_times, pair, time)
            meeting = Meeting(time, degree_i, degree_j, paths_of_two, paths_of_three)

            proposed = proposed_chance(NO_LINK, tastes, i, j, meeting)
            uniform = rng.random()
            # The current chance is at most 1, so the first test usually spares the work of finding it.
            is_refused = uniform > proposed and uniform * current_chance(NO_LINK, tastes, i, j, met) > proposed
            if not is_refused:
                record(clock, met, pair, i, j, meeting)
    _mirror_all(clock, met)


@kernel
def record_all_pairs(links: Array, paths: Paths, clock: Clock, met: Met) -> None:
    """To start a chain: find what every pair saw, at the time that it has."""
    size = len(clock.times)
    formed = _link_times_by_agent(size, links, clock.link_times)
    for i in range(size):
        for j in range(i + 1, size):
            pair = paths.pair_at[i, j]
            time = clock.times[i, j]
            degree_i, degree_j = _degrees_at(time, formed, i, j)
            paths_of_two, paths_of_three = count_open_paths(paths, clock.link_times, pair, time)
            record(clock, met, pair, i, j, Meeting(time, degree_i, degree_j, paths_of_two, paths_of_three))
    _mirror_all(clock, met)


@kernel
def _link_times_by_agent(size: int, links: Array, link_times: Array) -> Array:
    """[agent, slot]: when each of the agent's links formed. Spare slots hold AFTER_ALL."""
    degrees = np.zeros(size, np.int64)
    for end in links.ravel():
        degrees[end] += 1
    vectors = (max(degrees) + _VECTOR_WIDTH - 1) // _VECTOR_WIDTH  # rounded up
    formed = np.full((size, vectors * _VECTOR_WIDTH), AFTER_ALL)
    filled = np.zeros(size, np.int64)
    for link in range(len(links)):
        for end in links[link]:
            formed[end, filled[end]] = link_times[link]
            filled[end] += 1
    return formed


@helper
def _degrees_at(time: float, formed: Array, i: int, j: int) -> tuple[int, int]:
    degree_i = degree_j = 0
    for slot in range(formed.shape[1]):
        if formed[i, slot] < time:
            degree_i += 1
        if formed[j, slot] < time:
            degree_j += 1
    return degree_i, degree_j


@helper
def _mirror_all(clock: Clock, met: Met) -> None:
    """Copy the upper triangles to the lower ones."""
    size = len(clock.times)
    for first in range(0, size, ROWS_A_BLOCK):
        for j in range(first + 1, size):
            for i in range(first, min(first + ROWS_A_BLOCK, j)):
                mirror(clock, met, i, j)
