"""What the tetrad logit asks of one network, whichever route computes it. `logit` defines the notation."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.newton import Sums

# Rules of thumb: a task should take a few milliseconds, so that handing it to a thread costs little.
_CYCLES_A_TASK = 2e6
_CYCLES_A_ROW = 12  # for each link and agent, filling rows of W takes as long as this many cycles
_FEWEST_ANCHORS = 4


class Sharing(NamedTuple):
    """The dyads d whose P_d takes in a cycle's score. They always include its four sides: ij, lk, ik and lj."""

    diagonals: bool  # il and jk too; only if links are undirected
    both_directions: bool  # whether an arc and its reverse are one dyad; only if links are directed


class Criterion(Protocol):
    """It hands out tasks, whose results add up.

    The split depends on the network alone, so the sums are the same on any number of threads.
    """

    def derivative_tasks(self, beta: Array) -> list[Callable[[], Sums]]:
        """Together they give the gradient Σ (1 − p)x and the information Σ p(1 − p) xx'."""

    def own_square_tasks(self, beta: Array) -> list[Callable[[], Array]]:
        """Together they give Σ ss' = Σ (1 − p)² xx'."""

    def criterion_tasks(self, beta: Array) -> list[Callable[[], float]]:
        """Together they give Σ log p."""

    def score_tasks(self, beta: Array, sharing: Sharing) -> list[Callable[[], Array]]:
        """Their results are summed, and handed to `meat`."""

    def meat(self, total: Array, sharing: Sharing) -> Array:
        """Σ_d P_d P_d'."""


def anchor_sets(size: int, arcs: int, most: int) -> list[Array]:
    """Split the agents among at most so many tasks. Each sums the cycles whose agent i, the *anchor*, is in its set."""
    work = arcs * (arcs + _CYCLES_A_ROW * size)
    tasks = min(int(work / _CYCLES_A_TASK) + 1, size // _FEWEST_ANCHORS, most)
    return [np.arange(task, size, tasks) for task in range(tasks)]


def meat_of(dyad_scores: Array, directed: bool, sharing: Sharing) -> Array:
    """Σ_d P_d P_d', from `dyad_scores[term, i, j]`: the summed scores of the arc ij, or of the undirected pair."""
    if sharing.both_directions:
        dyad_scores = dyad_scores + dyad_scores.transpose(0, 2, 1)
    by_pair = dyad_scores.reshape(len(dyad_scores), -1)
    return over_dyads(by_pair @ by_pair.T, directed, sharing)


def over_dyads(over_ordered_pairs: Array, directed: bool, sharing: Sharing) -> Array:
    """A sum over ordered pairs has each dyad twice, unless the dyads are single arcs."""
    if directed and not sharing.both_directions:
        return over_ordered_pairs
    return over_ordered_pairs / 2


def symmetric(lower_triangle: Array) -> Array:
    return lower_triangle + lower_triangle.T - np.diag(lower_triangle.diagonal())
