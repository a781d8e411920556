"""The likelihood of each group's sequence of flips, with the idle rounds between them summed out.

Summing them out is what lets θ and the number of rounds move together: given the idle rounds, each pins the other.
"""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel, vector_kernel
from netform.models.meetings.game import DIRECT, INDIRECT, MUTUAL, POPULARITY, Groups
from netform.models.meetings.paths import AGAINST, FLOW, IDLE, LINK, RATE, Tables, flip, set_state


class Flips(NamedTuple):
    """Each group's flips in order, with IDLE after the last.

    So there is an entry for each state that it passed through.
    """

    starts: Array
    cells: Array


def flips_of(paths: Array) -> Flips:
    closed = np.column_stack([paths, np.full(len(paths), IDLE)])
    kept = np.column_stack([paths != IDLE, np.ones(len(paths), bool)])
    return Flips(np.append(0, np.cumsum(kept.sum(axis=1))), closed[kept])


@helper
def _fill_waits(leaves: Array, spare: int, waits: Array) -> None:
    """`waits[k, m]`: the chance of m idle rounds in all before leaving state k, each left with chance `leaves[k]`."""
    for k in range(len(leaves)):
        running = 0.0
        for m in range(spare + 1):
            running = running * (1 - leaves[k]) + leaves[k] * (waits[k - 1, m] if k else m == 0)
            waits[k, m] = running = running if running > 1e-300 else 0.0


@kernel
def log_likelihoods(
    groups: Groups, tables: Tables, before: Array, flips: Flips, fewest: int, most: int, leaves: Array
) -> Array:
    """For each number of rounds in a range. Fills `leaves`, the chance of a flip in each state."""
    state, waits = np.empty((4, max(groups.sizes) ** 2)), np.empty((max(np.diff(flips.starts)), most + 1))
    totals, products, shared = np.zeros(most - fewest + 1), np.ones(most - fewest + 1), 0.0
    for group in range(len(groups.sizes)):
        size, start, first, stop = (
            groups.sizes[group],
            groups.starts[group],
            flips.starts[group],
            flips.starts[group + 1],
        )
        rates, flows = set_state(tables, before[start : start + size * size], start, size, state)
        for at in range(first, stop):
            leaves[at] = min(max(flows / rates, 1e-100), 1.0)
            shared += math.log((1 if at == stop - 1 else state[FLOW, flips.cells[at]] / rates) / leaves[at])
            if at < stop - 1:
                rates, flows = flip(tables, start, size, state, flips.cells[at], rates, flows)
        count = stop - first - 1
        _fill_waits(leaves[first:stop], most - count, waits)
        for at in range(len(totals)):
            chance = waits[count, fewest + at - count] if fewest + at >= count else 0.0
            if products[at] < 1e-100 or chance < 1e-100:
                totals[at], products[at] = totals[at] + np.log(products[at]), 1.0
            products[at] *= chance
    return totals + np.log(products) + shared


@helper
def _pass_on(by_gain: Array, start: int, size: int, cell: int, sign: float, by_index: Array) -> None:
    """Credit the utilities that a link switches on with the derivatives gathered so far in the marginal utilities."""
    i, j = cell // size, cell % size
    by_index[MUTUAL, start + j * size + i] += sign * by_gain[j * size + i]
    for k in range(size):
        if k != i and k != j:
            by_index[INDIRECT, start + k * size + j] += sign * by_gain[k * size + i]
            by_index[POPULARITY, start + k * size + i] += sign * by_gain[j * size + k]


@vector_kernel
def index_gradient(
    groups: Groups, tables: Tables, before: Array, flips: Flips, fewest: int, weights: Array, leaves: Array
) -> Array:
    """The derivative in each cell of the table of indices, averaged over the numbers of rounds with these weights."""
    cells, most, longest = max(groups.sizes) ** 2, fewest + len(weights) - 1, max(np.diff(flips.starts))
    by_index, state, by_gain = np.zeros(tables.indices.shape), np.empty((4, cells)), np.empty(cells)
    waits, back, by_stay = np.empty((longest, most + 1)), np.empty(most + 2), np.empty(longest)
    for group in range(len(groups.sizes)):
        size, start, first, stop = (
            groups.sizes[group],
            groups.starts[group],
            flips.starts[group],
            flips.starts[group + 1],
        )
        count, spare = stop - first - 1, most - (stop - first - 1)
        _fill_waits(leaves[first:stop], spare, waits)
        for m in range(spare + 1):
            back[m] = weights[m + count - fewest] / max(waits[count, m], 1e-300) if m + count >= fewest else 0.0
        for k in range(count, -1, -1):
            running = total = 0.0
            for m in range(spare, -1, -1):
                total += running * waits[k, m]
                running = running * (1 - leaves[first + k]) + back[m]
                back[m] = running * leaves[first + k]
            by_stay[k] = total
        rates, flows = set_state(tables, before[start : start + size * size], start, size, state)
        unlinked, linked = by_index[0, start : start + size * size], by_index[1, start : start + size * size]
        for cell in range(size * size):
            by_gain[cell] = 0.0
        for k in range(count + 1):
            by_flow, by_rate = -by_stay[k] / rates, (by_stay[k] * flows / rates - (k < count)) / rates
            for cell in range(size * size):
                by_meeting = by_flow * state[FLOW, cell] + by_rate * state[RATE, cell]
                linked[cell] += state[LINK, cell] * by_meeting
                unlinked[cell] += (1 - state[LINK, cell]) * by_meeting
            for cell in range(size * size):
                by_gain[cell] += (
                    (1 - 2 * state[LINK, cell]) * by_flow * state[FLOW, cell] * (1 - 1 / (1 + state[AGAINST, cell]))
                )
            if k < count:
                cell = flips.cells[first + k]
                sign = 1 - 2 * state[LINK, cell]
                by_index[int(state[LINK, cell]), start + cell] += 1
                by_gain[cell] += sign * (1 - 1 / (1 + state[AGAINST, cell]))
                _pass_on(by_gain, start, size, cell, -sign, by_index)
                rates, flows = flip(tables, start, size, state, cell, rates, flows)
        for cell in range(size * size):
            by_index[DIRECT, start + cell] = by_gain[cell]
            if state[LINK, cell]:
                _pass_on(by_gain, start, size, cell, 1.0, by_index)
    return by_index


@kernel
def draw_paths(flips: Flips, leaves: Array, rounds: int, rng: np.random.Generator) -> Array:
    """Spread each group's flips over the rounds, from the exact distribution of the idle ones."""
    paths, waits = np.full((len(flips.starts) - 1, rounds), IDLE), np.empty((max(np.diff(flips.starts)), rounds + 1))
    for group in range(len(paths)):
        first, stop = flips.starts[group], flips.starts[group + 1]
        k, m = stop - first - 1, rounds - (stop - first - 1)
        _fill_waits(leaves[first:stop], m, waits)
        while k:
            if m and rng.random() * waits[k, m] < (1 - leaves[first + k]) * waits[k, m - 1]:
                m -= 1
            else:
                k -= 1
                paths[group, k + m] = flips.cells[first + k]
    return paths
