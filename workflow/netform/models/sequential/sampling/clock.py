"""The meeting times T, and the bookkeeping that both kinds of move share.

A path is *open* at a time if all its links formed before then. After any move, `Met` must hold what a replay in the
order of the times would find. Its slow twin is `seen_at_meetings` in tests/reference/sequential.py.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper
from netform.models.sequential.choice import FAR, THREE_STEPS, TWO_STEPS, Tastes, chances, odds_at_meeting
from netform.models.sequential.likelihood import SMALLEST_CHANCE, Met
from netform.models.sequential.sampling.paths import NO_PATH, Paths
from netform.models.terms.dyads import LINK, UNOBSERVED

# Times that are outside (0, 1):
BEFORE_ALL = -1.0
AFTER_ALL = 2.0

# The columns of `Clock.open_paths`:
OF_TWO = 0
OF_THREE = 1


class Clock(NamedTuple):
    """`link_times` and `pair_times` repeat parts of `times`, so that the loops over paths find them close together."""

    times: Array  # [i, j]: T_ij; BEFORE_ALL on the diagonal
    link_times: Array  # [link]; and last, BEFORE_ALL for `Paths.filler`
    pair_times: Array  # [pair], as numbered in `Paths`
    open_paths: Array  # [pair, OF_TWO or OF_THREE]: how many of its paths were open when the pair met


class Meeting(NamedTuple):
    """What a pair (i, j) would see, if it met at some time."""

    time: float
    degree_i: int
    degree_j: int
    paths_of_two: int  # that are open
    paths_of_three: int


def random_clock(size: int, links: Array, paths: Paths, rng: np.random.Generator) -> Clock:
    """Uniform times for i < j. The lower triangle and the pairs' arrays are left for `record_all_pairs` to fill."""
    times = np.triu(rng.random((size, size)), 1)
    np.fill_diagonal(times, BEFORE_ALL)
    return Clock(
        times=times,
        link_times=np.append(times[links[:, 0], links[:, 1]], BEFORE_ALL),
        pair_times=np.empty(len(paths.pairs)),
        open_paths=np.empty((len(paths.pairs), 2), np.int32),
    )


@helper
def chance_of(state: int, tastes: Tastes, i: int, j: int, degree_i: int, degree_j: int, nearness: int) -> float:
    """The pair's factor in the likelihood: p_ij for a link, 1 − p_ij for none, and 1 if it is unobserved."""
    i_wants, j_wants = odds_at_meeting(tastes, i, j, degree_i, degree_j, nearness)
    meeting = chances(i_wants, j_wants, tastes.transfers)
    if state == UNOBSERVED:
        return 1.0
    chance = meeting.link if state == LINK else meeting.no_link
    return max(chance, SMALLEST_CHANCE)


@helper
def current_chance(state: int, tastes: Tastes, i: int, j: int, met: Met) -> float:
    """The probability of what the pair did, at its meeting as it now stands."""
    return chance_of(state, tastes, i, j, met.own_degree[i, j], met.alter_degree[i, j], met.nearness[i, j])


@helper
def proposed_chance(state: int, tastes: Tastes, i: int, j: int, meeting: Meeting) -> float:
    """The same, at a proposed meeting."""
    nearness = nearness_given(meeting.paths_of_two, meeting.paths_of_three)
    return chance_of(state, tastes, i, j, meeting.degree_i, meeting.degree_j, nearness)


@helper
def nearness_given(paths_of_two: int, paths_of_three: int) -> int:
    if paths_of_two > 0:
        return TWO_STEPS
    if paths_of_three > 0:
        return THREE_STEPS
    return FAR


@helper
def count_open_paths(paths: Paths, link_times: Array, pair: int, time: float) -> tuple[int, int]:
    """How many of a pair's paths of two, and of three, are open at this time."""
    of_two = of_three = 0
    if pair == NO_PATH:
        return of_two, of_three
    for path in range(paths.starts[pair], paths.starts[pair + 1]):
        first, second, third = paths.links[path, 0], paths.links[path, 1], paths.links[path, 2]
        if max(link_times[first], link_times[second], link_times[third]) < time:
            if third == paths.filler:
                of_two += 1
            else:
                of_three += 1
    return of_two, of_three


@helper
def record(clock: Clock, met: Met, pair: int, i: int, j: int, meeting: Meeting) -> None:
    """Make this the meeting of i < j, whose number in `Paths` is `pair`. Only the upper triangles are written."""
    clock.times[i, j] = meeting.time
    met.own_degree[i, j] = meeting.degree_i
    met.alter_degree[i, j] = meeting.degree_j
    met.nearness[i, j] = nearness_given(meeting.paths_of_two, meeting.paths_of_three)
    if pair != NO_PATH:
        clock.pair_times[pair] = meeting.time
        clock.open_paths[pair, OF_TWO] = meeting.paths_of_two
        clock.open_paths[pair, OF_THREE] = meeting.paths_of_three


@helper
def mirror(clock: Clock, met: Met, i: int, j: int) -> None:
    """Copy the record of (i, j) to (j, i)."""
    clock.times[j, i] = clock.times[i, j]
    met.nearness[j, i] = met.nearness[i, j]
    met.own_degree[j, i] = met.alter_degree[i, j]
    met.alter_degree[j, i] = met.own_degree[i, j]
