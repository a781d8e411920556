"""The likelihood of each group's sequence of flips, with the idle rounds between them summed out.

Summing them out is what lets θ and τ move together: given the idle rounds, each pins the other.

A group with K flips passes through the states k = 0, …, K. In state k, let p_k be the chance of the flip that came
next, and q_k the chance of any flip. Summed over the idle rounds m_0 + … + m_K = τ − K in those states,

    L(θ, τ) = Π_{k<K} p_k × Σ Π_k (1 − q_k)^m_k
            = Π_{k<K} (p_k / q_k) × (1 / q_K) × waits[K, τ − K],

with `waits` as in waits.py. Only the last factor depends on τ. This form is ours, and follows from the paper's
equation 2. The slow twin is the sum of `chances_of_paths` in tests/reference/meetings.py.
"""

import math

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.models.meetings.exact.flips import Flips
from netform.models.meetings.exact.state import FLOW, STATE_ROWS, Tables, flip, set_state
from netform.models.meetings.exact.waits import fill_waits
from netform.models.meetings.game.definition import Groups

_LEAST_LEAVING = 1e-100  # q_k is divided by
_NEAR_UNDERFLOW = 1e-100  # two factors above this have a product that a double can hold


@kernel
def log_likelihoods(
    groups: Groups, tables: Tables, before: Array, flips: Flips, fewest: int, most: int
) -> tuple[Array, Array]:
    """The sum over groups of log L(θ, τ), for each τ from `fewest` to `most`; and q_k, for each entry of the flips.

    `before[cell]` is the first wave.
    """
    state = np.empty((STATE_ROWS, max(groups.sizes) ** 2))
    waits = np.empty((max(np.diff(flips.starts)), most + 1))
    leaves = np.empty(len(flips.cells))
    log_flips = 0.0  # of the factors that do not depend on τ
    # [τ − fewest]: to spare logarithms, the groups' waits are multiplied until their product nears underflow.
    log_waits = np.zeros(most - fewest + 1)
    products = np.ones(most - fewest + 1)

    for group in range(len(groups.sizes)):
        size = groups.sizes[group]
        start = groups.starts[group]
        first = flips.starts[group]
        flip_count = flips.starts[group + 1] - first - 1

        totals = set_state(tables, before[start : start + size * size], start, size, state)
        for k in range(flip_count + 1):
            q = min(max(totals.flow / totals.rate, _LEAST_LEAVING), 1.0)
            leaves[first + k] = q
            if k < flip_count:
                cell = flips.cells[first + k]
                p = state[FLOW, cell] / totals.rate
                log_flips += math.log(p / q)
                totals = flip(tables, start, size, state, cell, totals)
            else:
                log_flips += math.log(1 / q)

        fill_waits(leaves[first : first + flip_count + 1], most - flip_count, waits)
        for at in range(len(products)):
            idle_rounds = fewest + at - flip_count
            chance = waits[flip_count, idle_rounds] if idle_rounds >= 0 else 0.0
            if products[at] < _NEAR_UNDERFLOW or chance < _NEAR_UNDERFLOW:
                log_waits[at] += np.log(products[at])
                products[at] = 1.0
            products[at] *= chance
    return log_waits + np.log(products) + log_flips, leaves
