"""Play the meetings in order: to simulate a network, or to replay an observed one.

The network starts empty, each pair meets once, and all orders are equally likely (Christakis et al. 2010, section 4.1).
An `order` is the paper's M: `order[meeting]` is a pair (i, j). The slow twins are in tests/reference/sequential.py:
`seen_at_meetings` for a replay, and `summed_over_orders` for the distribution of what is simulated.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.models.sequential.choice import FAR, THREE_STEPS, TWO_STEPS, Tastes, chances, odds_at_meeting
from netform.models.sequential.likelihood import Met
from netform.models.sequential.school import School
from netform.models.terms.dyads import LINK
from netform.networks.network import Network, from_matrix

_BEYOND_THREE = 4  # stands for any longer distance, and for no path, since utility treats them alike


class _Growing(NamedTuple):
    """The network so far."""

    distances: Array  # [i, j]: G_ij, or _BEYOND_THREE
    degrees: Array  # [i]: F_i
    room: Array  # for a list of agents, in `_add_link`


def simulate(school: School, theta: Array, rng: np.random.Generator) -> Network:
    """A draw from Pr(D | θ), with the school's agents and covariates."""
    order = random_order(school, rng)
    shocks = rng.random(len(order))
    return from_matrix(_form_links(order, school.tastes(theta), shocks))


def random_order(school: School, rng: np.random.Generator) -> Array:
    """Unobserved pairs are taken never to meet."""
    pairs = school.observed_pairs().astype(np.int32)
    return pairs.take(rng.permutation(len(pairs)), axis=0)


@kernel
def _form_links(order: Array, tastes: Tastes, shocks: Array) -> Array:
    """[i, j]: whether they linked. A pair does if `shocks[meeting]`, which is uniform, is below its chance p_ij."""
    network = _empty_network(len(tastes.odds))
    distances, degrees, _ = network
    for meeting in range(len(order)):
        i, j = order[meeting, 0], order[meeting, 1]
        i_wants, j_wants = odds_at_meeting(tastes, i, j, degrees[i], degrees[j], _nearness(distances[i, j]))
        if shocks[meeting] < chances(i_wants, j_wants, tastes.transfers).link:
            _add_link(network, i, j)
    return distances == 1


@kernel
def replay(order: Array, states: Array, met: Met) -> None:
    """Write in `met` what each pair would have seen, had the links in `states[i, j]` formed in this order."""
    network = _empty_network(len(states))
    distances, degrees, _ = network
    for meeting in range(len(order)):
        i, j = order[meeting, 0], order[meeting, 1]
        met.own_degree[i, j] = met.alter_degree[j, i] = degrees[i]
        met.own_degree[j, i] = met.alter_degree[i, j] = degrees[j]
        met.nearness[i, j] = met.nearness[j, i] = _nearness(distances[i, j])
        if states[i, j] == LINK:
            _add_link(network, i, j)


@kernel
def _empty_network(size: int) -> _Growing:
    distances = np.full((size, size), _BEYOND_THREE, np.int8)
    for i in range(size):
        distances[i, i] = 0
    return _Growing(distances, degrees=np.zeros(size, np.uint16), room=np.empty(size, np.int64))


@helper
def _nearness(distance: int) -> int:
    if distance == 2:
        return TWO_STEPS
    if distance == 3:
        return THREE_STEPS
    return FAR


@helper
def _add_link(network: _Growing, i: int, j: int) -> None:
    """A path u … i – j … v can be a short cut only if the link brings u closer to j, and v closer to i."""
    distances, degrees, closer_to_i = network
    degrees[i] += 1
    degrees[j] += 1
    count = 0
    for v in range(len(distances)):
        if distances[j, v] + 1 < distances[i, v]:
            closer_to_i[count] = v
            count += 1
    for u in range(len(distances)):
        if distances[i, u] + 1 < distances[j, u]:
            for v in closer_to_i[:count]:
                through_link = distances[i, u] + 1 + distances[j, v]
                distances[u, v] = distances[v, u] = min(distances[u, v], through_link)
