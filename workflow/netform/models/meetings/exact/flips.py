"""Two ways to hold what happened between the waves.

`paths[group, round]` is the cell that flipped in that round, or IDLE. `Flips` is the same without the idle rounds.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.models.meetings.game.definition import Game

IDLE = -1


class Flips(NamedTuple):
    """Each group's flips in order, with IDLE after the last. So there is an entry for each state that it was in."""

    starts: Array  # [group]: its first entry; a last one closes the last group
    cells: Array  # [entry]: the cell whose flip ended that state


def flips_of(paths: Array) -> Flips:
    closed = np.column_stack([paths, np.full(len(paths), IDLE)])
    is_kept = closed != IDLE
    is_kept[:, -1] = True
    return Flips(starts=np.append(0, np.cumsum(is_kept.sum(axis=1))), cells=closed[is_kept])


def shortest_flips(game: Game, rng: np.random.Generator) -> Flips:
    """Each link that differs between the waves flips once, in random order."""
    by_group = []
    for has_changed in game.matrices(game.before != game.after):
        order = rng.permutation(np.flatnonzero(has_changed))
        by_group.append(np.append(order, IDLE))
    lengths = [len(cells) for cells in by_group]
    return Flips(starts=np.cumsum([0, *lengths]), cells=np.concatenate(by_group))
