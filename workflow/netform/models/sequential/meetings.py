"""Play the meetings in order: to simulate a network, or to replay an observed one."""

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.models.sequential.likelihood import FAR, THREE_STEPS, TWO_STEPS, Met, School, Tastes, chances
from netform.models.terms.dyads import LINK, UNOBSERVED
from netform.networks.network import Network, from_matrix


@helper
def _add_link(steps: Array, i: int, j: int, near: Array) -> None:
    """`steps` holds distances, with 4 for anything longer. Only agents whom the link brings closer to an end count."""
    count = 0
    for v in range(len(steps)):
        near[count] = v
        count += steps[j, v] + 1 < steps[i, v]
    for u in range(len(steps)):
        if steps[i, u] + 1 < steps[j, u]:
            for v in near[:count]:
                steps[u, v] = steps[v, u] = min(steps[u, v], steps[i, u] + 1 + steps[j, v])


@kernel
def play(order: Array, states: Array, tastes: Tastes, shocks: Array, met: Met) -> Array:
    """Record what each pair saw, and return who linked: by the uniform `shocks`, or without any, as `states` says."""
    size = len(states)
    steps, degrees, near = np.full((size, size), 4, np.int8), np.zeros(size, np.uint16), np.empty(size + 1, np.int64)
    for i in range(size):
        steps[i, i] = 0
    for meeting in range(len(order)):
        i, j = order[meeting, 0], order[meeting, 1]
        nearness = TWO_STEPS if steps[i, j] == 2 else THREE_STEPS if steps[i, j] == 3 else FAR
        if len(shocks):
            wants = tastes.odds[i, j] * tastes.by_degree[degrees[j]] * tastes.by_nearness[nearness]
            wanted = tastes.reverse_odds[i, j] * tastes.by_degree[degrees[i]] * tastes.by_nearness[nearness]
            linked = shocks[meeting] < chances(wants, wanted, tastes.transfers)[0]
        else:
            met.own_degree[i, j] = met.alter_degree[j, i] = degrees[i]
            met.own_degree[j, i] = met.alter_degree[i, j] = degrees[j]
            met.nearness[i, j] = met.nearness[j, i] = nearness
            linked = states[i, j] == LINK
        if linked:
            _add_link(steps, i, j, near)
            degrees[i] += 1
            degrees[j] += 1
    return steps == 1


def random_order(school: School, rng: np.random.Generator) -> Array:
    """Unobserved pairs are taken never to meet."""
    pairs = np.argwhere(np.triu(school.states != UNOBSERVED)).astype(np.int32)
    return pairs.take(rng.permutation(len(pairs)), axis=0)


def simulate(school: School, theta: Array, rng: np.random.Generator) -> Network:
    order = random_order(school, rng)
    return from_matrix(play(order, school.states, school.tastes(theta), rng.random(len(order)), school.met))
