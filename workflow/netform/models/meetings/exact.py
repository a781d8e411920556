"""The exact transition matrix and likelihood, for networks of up to four agents."""

import numpy as np
from scipy import sparse

from netform.base.arrays import Array
from netform.models.fitting.logit import expit
from netform.models.meetings.game import Game, marginal_utility, meeting_rates

LARGEST = 4


def _cells(game: Game, group: int) -> Array:
    start, stop = game.groups.starts[group : group + 2]
    return np.flatnonzero(game.groups.active[start:stop])


def state_of(game: Game, group: int, links: Array) -> int:
    """A group's links as the bits of a number."""
    cells = _cells(game, group)
    return int(links[game.groups.starts[group] + cells] @ (1 << np.arange(len(cells))))


def transition_matrix(game: Game, theta: Array, group: int) -> sparse.csr_array:
    size, start, cells = int(game.groups.sizes[group]), int(game.groups.starts[group]), _cells(game, group)
    indices, states, bits = game.indices(theta), np.arange(1 << len(cells)), 1 << np.arange(len(cells))
    links = np.zeros((len(states), size * size), np.uint8)
    links[:, cells] = linked = (states[:, None] & bits > 0).astype(np.uint8)
    gains = np.array(
        [[marginal_utility(indices, own, start, size, *divmod(cell, size)) for cell in cells.tolist()] for own in links]
    )
    rates = meeting_rates(game.groups, indices)[linked, start + cells]
    flips = rates / rates.sum(axis=1, keepdims=True) * expit(np.where(linked, -gains, gains))
    moves = sparse.csr_array(
        (flips.ravel(), (np.repeat(states, len(cells)), (states[:, None] ^ bits).ravel())), shape=(len(states),) * 2
    )
    return moves + sparse.diags_array(1 - flips.sum(axis=1))


def log_likelihood(game: Game, theta: Array, rounds: int) -> float:
    total = 0.0
    for group in range(len(game.groups.sizes)):
        matrix = transition_matrix(game, theta, group)
        chances = np.eye(1, matrix.shape[0], state_of(game, group, game.before))[0]
        for _ in range(rounds):
            chances = chances @ matrix
        total += np.log(chances[state_of(game, group, game.after)])
    return total
