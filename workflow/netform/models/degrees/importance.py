"""The importance sampler of Blitzstein and Diaconis (2011), as in Graham (2014, section 3, Algorithm 1).

It builds a graph with the given degrees link by link, and never gets stuck. The sequence of links Y has the weight

    1 / (c(Y)·σ(Y)),

where σ(Y) is the probability of that sequence, and c(Y) = Π_k a_k! counts the sequences that give the same graph; a_k
is the number of links that the k-th agent still needed when its turn came. Weighted draws are uniform over the graphs,
and the weights' mean estimates how many graphs there are. Weights are kept as logarithms, since they would overflow.

The slow twin, which lists every graph, is `graphs_with` in tests/reference/degrees.py.
"""

import math
from collections.abc import Iterator

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.models.degrees.graphical import counts_at_least, satisfies_erdos_gallai
from netform.networks.network import sorted_links


def importance_draws(degrees: Array, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, float]]:
    """Each graph's links and log weight. The degrees must be graphical."""
    at_least = counts_at_least(degrees)
    for _ in range(count):
        links, log_weight = _sequential_draw(degrees.astype(np.int32), at_least.copy(), rng)
        yield sorted_links(links, len(degrees)), log_weight


@kernel
def _sequential_draw(needed: Array, at_least: Array, rng: np.random.Generator) -> tuple[Array, float]:
    """`needed[i]` is the residual degree of i, and `at_least[r]` counts those of r or more. Both are used up.

    The steps have the survey's numbers.
    """
    links = np.empty((needed.sum() // 2, 2), np.int32)
    made = 0
    log_weight = 0.0
    largest = len(at_least) - 1  # no residual degree is above it
    offered = np.empty_like(needed)  # [j]: its residual degree, or 0 if it is i or is already linked to i

    while made < len(links):
        # 3. Choose the agent with the least positive residual degree.
        i = _first_with_least_need(needed)
        log_weight -= math.lgamma(needed[i] + 1.0)  # log a_k!
        for j in range(len(needed)):
            offered[j] = needed[j]
        offered[i] = 0

        while needed[i] > 0:
            # 4. The candidates are the partners who would leave the residual degrees graphical.
            at_least[needed[i]] -= 1
            needed[i] -= 1
            while largest > 1 and at_least[largest] == 0:
                largest -= 1
            threshold = _least_need_of_a_candidate(offered, at_least, largest)

            # 5. Pick one, with probability proportional to its residual degree.
            total = _total_need(offered, threshold)
            j = _holder_of_ticket(int(rng.random() * total), offered, threshold)
            log_weight += math.log(total / needed[j])  # this link's factor of 1 / σ(Y)

            # 6. Link them.
            at_least[needed[j]] -= 1
            needed[j] -= 1
            offered[j] = 0
            links[made, 0] = i
            links[made, 1] = j
            made += 1
    return links, log_weight


@helper
def _first_with_least_need(needed: Array) -> int:
    least = _least_above(0, needed)
    i = 0
    while needed[i] != least:
        i += 1
    return i


@helper
def _least_need_of_a_candidate(offered: Array, at_least: Array, largest: int) -> int:
    """If a partner leaves a graphical sequence, so does any partner that needs more links. So it tries the least first.

    There is always a candidate.
    """
    need = 0
    while True:
        need = _least_above(need, offered)
        at_least[need] -= 1  # as it would be after the link
        is_graphical = satisfies_erdos_gallai(at_least, largest)
        at_least[need] += 1
        if is_graphical:
            return need


@helper
def _least_above(floor: int, degrees: Array) -> int:
    """Here and in `_holder_of_ticket`, choosing between two values is faster than an `if` around the update."""
    none = len(degrees)  # above any degree
    least = none
    for j in range(len(degrees)):
        least = min(least, degrees[j] if degrees[j] > floor else none)
    return least


@helper
def _total_need(offered: Array, threshold: int) -> int:
    """Of the candidates."""
    total = 0
    for j in range(len(offered)):
        if offered[j] >= threshold:
            total += offered[j]
    return total


@helper
def _holder_of_ticket(ticket: int, offered: Array, threshold: int) -> int:
    """Tickets are numbered from 0, and each candidate in turn holds one for each link that it needs."""
    j = -1
    while ticket >= 0:
        j += 1
        ticket -= offered[j] if offered[j] >= threshold else 0
    return j
