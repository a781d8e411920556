"""The unobserved path from one wave to the next: in each round, the cell that flipped, or IDLE.

Meetings that change nothing are summed out. Flipping ij changes the marginal utility of only about 2n pairs, so a state
keeps each pair's odds of linking, and updates them by multiplying.
"""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.models.meetings.game import INDIRECT, MUTUAL, POPULARITY, Groups, marginal_utility

IDLE = -1
# A state's rows, by cell. FLOW is the rate of meeting times the chance of then flipping.
LINK, AGAINST, RATE, FLOW = range(4)


class Tables(NamedTuple):
    indices: Array
    rates: Array
    factors: Array  # [removed or added, mutual or indirect or popularity, cell]: exp(∓ that utility)


def tables_of(indices: Array, rates: Array) -> Tables:
    factors = np.exp(np.clip(indices[[MUTUAL, INDIRECT, POPULARITY]], -50, 50))
    return Tables(indices, rates, np.stack([1 / factors, factors]))


@helper
def set_state(tables: Tables, links: Array, start: int, size: int, state: Array) -> tuple[float, float]:
    """Returns the sums of the rates and of the flows. AGAINST holds the odds against flipping."""
    rates = flows = 0.0
    for cell in range(size * size):
        gain = marginal_utility(tables.indices, links, start, size, cell // size, cell % size)
        state[LINK, cell], state[RATE, cell] = links[cell], tables.rates[links[cell], start + cell]
        state[AGAINST, cell] = math.exp(min(max(gain if links[cell] else -gain, -500.0), 500.0))
        state[FLOW, cell] = state[RATE, cell] / (1 + state[AGAINST, cell])
        rates, flows = rates + state[RATE, cell], flows + state[FLOW, cell]
    return rates, flows


@helper
def _rescale(state: Array, cell: int, factors: Array, added: int, part: int, source: int) -> float:
    """Add a utility to one pair's, or take it away. Returns the change in its flow."""
    at, before = np.uint64(cell), state[FLOW, np.uint64(cell)]
    state[AGAINST, at] *= factors[np.uint64(added == state[LINK, at]), part, np.uint64(source)]
    state[FLOW, at] = state[RATE, at] / (1 + state[AGAINST, at])
    return state[FLOW, at] - before


@helper
def flip(
    tables: Tables, start: int, size: int, state: Array, cell: int, rates: float, flows: float
) -> tuple[float, float]:
    i, j, added, factors = cell // size, cell % size, int(state[LINK, cell] == 0), tables.factors
    rates, flows = rates - state[RATE, cell], flows - state[FLOW, cell]
    state[LINK, cell], state[AGAINST, cell], state[RATE, cell] = (
        added,
        1 / state[AGAINST, cell],
        tables.rates[added, start + cell],
    )
    state[FLOW, cell] = state[RATE, cell] / (1 + state[AGAINST, cell])
    flows += state[FLOW, cell] + _rescale(state, j * size + i, factors, added, 0, start + j * size + i)
    for k in range(size):
        if k != i and k != j:
            flows += _rescale(state, k * size + i, factors, added, 1, start + k * size + j)
            flows += _rescale(state, j * size + k, factors, added, 2, start + k * size + i)
    return rates + state[RATE, cell], flows


@helper
def _replay(
    tables: Tables,
    start: int,
    size: int,
    state: Array,
    sums: tuple[float, float],
    path: Array,
    first: int,
    last: int,
    chances: Array,
) -> None:
    """The chance of each round of a stretch, from the state before it."""
    rates, flows = sums
    for at in range(first, last + 1):
        chances[at] = max((rates - flows if path[at] == IDLE else state[FLOW, path[at]]) / rates, 1e-150)
        if path[at] != IDLE and at < last:
            rates, flows = flip(tables, start, size, state, path[at], rates, flows)


@helper
def _copy(state: Array, cells: int, copy: Array) -> None:
    for row in range(4):
        for cell in range(cells):
            copy[row, cell] = state[row, cell]


@helper
def _repeats(path: Array, first: int, cell: int) -> int:
    count = 0
    for at in range(first + 1, len(path)):
        count += path[at] == cell
    return count


@kernel
def move_paths(groups: Groups, tables: Tables, before: Array, paths: Array, rng: np.random.Generator) -> None:
    """At each round in turn: swap it with a later one, or add or remove a flip there and its later undoing."""
    rounds, most = paths.shape[1], max(groups.sizes) ** 2
    state, trial, chances, new_chances = np.empty((4, most)), np.empty((4, most)), np.empty(rounds), np.empty(rounds)
    for group in range(len(groups.sizes)):
        size, start, path = groups.sizes[group], groups.starts[group], paths[group]
        sums = set_state(tables, before[start : start + size * size], start, size, state)
        _copy(state, size * size, trial)
        _replay(tables, start, size, trial, sums, path, 0, rounds - 1, chances)
        for first in range(rounds - 1):
            later = rounds - 1 - first
            for swaps in (False, True):
                last = first + 1 + int(rng.random() * (min(later, 1 + rounds // 3) if swaps else later))
                one, ratio = path[first], 1.0
                if swaps:
                    new_one, new_other = path[last], one
                elif one == IDLE:
                    new_one = new_other = int(rng.random() * size * size)
                    ratio = (
                        size
                        * size
                        * later
                        / (_repeats(path, first, new_one) + 1)
                        * (path[last] == IDLE and groups.active[start + new_one])
                    )
                else:
                    new_one = new_other = IDLE
                    count = _repeats(path, first, one)
                    ratio, skip, last = count / (size * size * later), int(rng.random() * count), first
                    while count and skip >= 0:
                        last += 1
                        skip -= path[last] == one
                if ratio == 0 or new_one == one:
                    continue
                other = path[last]
                path[first], path[last] = new_one, new_other
                _copy(state, size * size, trial)
                _replay(tables, start, size, trial, sums, path, first, last, new_chances)
                for at in range(first, last + 1):
                    ratio *= new_chances[at] / chances[at]
                if rng.random() < ratio:
                    for at in range(first, last + 1):
                        chances[at] = new_chances[at]
                else:
                    path[first], path[last] = one, other
            if path[first] != IDLE:
                sums = flip(tables, start, size, state, path[first], sums[0], sums[1])
