"""What the two routes that visit every cycle share: each of three sums is one pass, split among sets of anchors."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from netform.base.arrays import Array
from netform.models.fitting.newton import Sums
from netform.models.heterogeneity.tetrads.strips import (
    DERIVATIVES,
    LOGS,
    OWN_SQUARES,
    Derivatives,
    as_criterion,
    as_sums,
)


class Passes(ABC):
    """Part of a `Criterion`."""

    _anchor_sets: list[Array]

    def derivative_tasks(self, beta: Array) -> list[Callable[[], Sums]]:
        return [partial(self._derivatives, anchors, beta) for anchors in self._anchor_sets]

    def own_square_tasks(self, beta: Array) -> list[Callable[[], Array]]:
        return [partial(self._own_squares, anchors, beta) for anchors in self._anchor_sets]

    def criterion_tasks(self, beta: Array) -> list[Callable[[], float]]:
        return [partial(self._criterion, anchors, beta) for anchors in self._anchor_sets]

    @abstractmethod
    def _pass(self, anchors: Array, beta: Array, what: int) -> Derivatives:
        """Over the cycles of these anchors."""

    def _derivatives(self, anchors: Array, beta: Array) -> Sums:
        return as_sums(self._pass(anchors, beta, DERIVATIVES))

    def _own_squares(self, anchors: Array, beta: Array) -> Array:
        """Σ ss' is the same sum as the information, with other weights: see `newton_round`."""
        return as_sums(self._pass(anchors, beta, OWN_SQUARES)).information

    def _criterion(self, anchors: Array, beta: Array) -> float:
        return as_criterion(self._pass(anchors, beta, LOGS))
