"""W and the state of the pairs that two lines of agents make, place by place. `dyads` gives them a row at a time.

The agents' attributes are copied into the lines first, so that the loops here read memory in order. The tests compare
the two modules, for every kind of term.
"""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.models.terms.dyads import (
    ABSDIFF,
    ALTER,
    ANOTHER_TERM,
    DISTANCE,
    EGO,
    KIND,
    LISTED,
    LOG_DISTANCE,
    PRODUCT,
    ROW,
    SAME,
    SQDIFF,
    SUM,
    TERM,
    UNOBSERVED,
    Dyads,
    distance_of_chord,
)
from netform.networks.adjacency import lower_bound

_WORDS = 4  # of 64 bits, in an agent's sieve; with ten entries, it lets through about one other agent in a hundred
_SCRAMBLE = 0x9E3779B1  # about 2³² over the golden ratio: a product with it spreads near numbers far apart


class Line(NamedTuple):
    agents: Array  # [place]; unsigned, which spares numba its check for a negative index
    values: Array  # [row, place]: their `node_values`


class Pairs(NamedTuple):
    w: Array  # [term, place]
    states: Array  # [place]


class Sieved(NamedTuple):
    """To search a row for each pair would take most of the time. So each agent has a *sieve*, or Bloom filter.

    It has the *mark* of the agent and of each partner among its entries. A pair whose mark is lacking is no entry.
    """

    dyads: Dyads
    sieves: Array  # [agent, word]


def sieved(dyads: Dyads) -> Sieved:
    sieves = np.zeros((len(dyads.sends), _WORDS), np.uint64)
    _fill_sieves(dyads, sieves)
    return Sieved(dyads, sieves)


@helper
def _fill_sieves(dyads: Dyads, sieves: Array) -> None:
    for i in range(len(sieves)):
        word, bits = _mark_of(i)
        sieves[i, word] |= bits
        for entry in range(dyads.starts[i], dyads.starts[i + 1]):
            word, bits = _mark_of(int(dyads.partners[entry]))
            sieves[i, word] |= bits


@helper
def _mark_of(agent: int) -> tuple[np.uint64, np.uint64]:
    """Which word of a sieve it is in, and two bits there."""
    scrambled = np.uint64(agent) * np.uint64(_SCRAMBLE)
    one = np.uint64(1)
    first_bit = (scrambled >> np.uint64(26)) & np.uint64(63)
    second_bit = (scrambled >> np.uint64(20)) & np.uint64(63)
    return np.uint64(agent) % np.uint64(_WORDS), (one << first_bit) | (one << second_bit)


@kernel
def empty_line(dyads: Dyads, length: int) -> Line:
    return Line(np.empty(length, np.uint32), np.empty((len(dyads.node_values), length)))


@kernel
def empty_pairs(dyads: Dyads, length: int) -> Pairs:
    return Pairs(np.empty((len(dyads.kinds), length)), np.empty(length, np.int8))


@helper
def fill_values(dyads: Dyads, line: Line, count: int) -> None:
    """For the first so many agents of the line."""
    for row in range(len(dyads.node_values)):
        for place in range(count):
            line.values[row, place] = dyads.node_values[row, line.agents[place]]


@helper
def fill_pairs(
    network: Sieved, senders: Line, first_sender: int, receivers: Line, first_receiver: int, count: int, pairs: Pairs
) -> None:
    """So many pairs, from a place in each line on. The agents must be ones that `sends` and `receives` allow."""
    dyads = network.dyads
    w = pairs.w
    of_senders = slice(first_sender, first_sender + count)
    of_receivers = slice(first_receiver, first_receiver + count)
    for term in range(len(dyads.kinds)):
        for place in range(count):
            w[term, place] = dyads.defaults[term] if dyads.kinds[term] == LISTED else 1.0
        _times_factor(
            dyads.kinds[term], senders.values[term][of_senders], receivers.values[term][of_receivers], w[term]
        )
    _look_up_entries(network, senders.agents[of_senders], receivers.agents[of_receivers], pairs)

    for factor in range(len(dyads.further)):
        term, kind, row = dyads.further[factor, TERM], dyads.further[factor, KIND], dyads.further[factor, ROW]
        if kind == ANOTHER_TERM:
            for place in range(count):
                w[term, place] *= w[row, place]
        elif kind in (DISTANCE, LOG_DISTANCE):
            here, there = senders.values[row : row + 3], receivers.values[row : row + 3]
            _times_distance(here, of_senders, there, of_receivers, kind == LOG_DISTANCE, w[term])
        else:
            _times_factor(kind, senders.values[row][of_senders], receivers.values[row][of_receivers], w[term])


@helper
def _look_up_entries(network: Sieved, senders: Array, receivers: Array, pairs: Pairs) -> None:
    dyads, sieves = network
    for place in range(len(senders)):
        pairs.states[place] = dyads.default_state
    for place in range(len(senders)):
        i, j = senders[place], receivers[place]
        word, bits = _mark_of(int(j))
        if sieves[i, word] & bits != bits:
            continue
        entry = lower_bound(dyads.partners, dyads.starts[i], dyads.starts[i + 1], int(j))
        if i == j:
            pairs.states[place] = UNOBSERVED
        elif entry < dyads.starts[i + 1] and dyads.partners[entry] == j:
            pairs.states[place] = dyads.states[entry]
            for term in range(len(dyads.kinds)):
                if dyads.kinds[term] == LISTED:
                    pairs.w[term, place] = dyads.listed[term, entry]


@helper
def _times_factor(kind: int, x_i: Array, x_j: Array, values: Array) -> None:
    """Each kind has a loop of its own, which the compiler can then vectorise."""
    count = len(x_i)
    if kind == SAME:
        for place in range(count):
            values[place] *= 1.0 if x_i[place] == x_j[place] else 0.0
    elif kind == ABSDIFF:
        for place in range(count):
            values[place] *= abs(x_i[place] - x_j[place])
    elif kind == SQDIFF:
        for place in range(count):
            values[place] *= (x_i[place] - x_j[place]) * (x_i[place] - x_j[place])
    elif kind == PRODUCT:
        for place in range(count):
            values[place] *= x_i[place] * x_j[place]
    elif kind in (SUM, EGO, ALTER):
        of_i = 0.0 if kind == ALTER else 1.0
        of_j = 0.0 if kind == EGO else 1.0
        for place in range(count):
            values[place] *= of_i * x_i[place] + of_j * x_j[place]


@helper
def _times_distance(here: Array, of_here: slice, there: Array, of_there: slice, log: bool, values: Array) -> None:
    x_i, y_i, z_i = here[0][of_here], here[1][of_here], here[2][of_here]
    x_j, y_j, z_j = there[0][of_there], there[1][of_there], there[2][of_there]
    if log:
        for place in range(len(x_i)):
            distance = distance_of_chord(x_j[place] - x_i[place], y_j[place] - y_i[place], z_j[place] - z_i[place])
            values[place] *= math.log(distance) if distance > 0 else 0.0  # such a pair is never in use
    else:
        for place in range(len(x_i)):
            values[place] *= distance_of_chord(
                x_j[place] - x_i[place], y_j[place] - y_i[place], z_j[place] - z_i[place]
            )
