"""Newton's method for logit-like criteria, which also finds the coefficients that have no finite, unique maximum.

The criterion is seen only through the sums of its derivatives, so the same code serves a hundred rows or a billion
that are never stored. That, and the verdict on each coefficient, is why a library's logit is not used.
tests/reference/logit.py has the slow twins: plain Newton steps, separation by a linear program, and ranks.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.optimum import Optimum

# The *decrement* is gradient'·step: twice what the step would gain if the criterion were quadratic.
_SETTLED_DECREMENT = 1e-15  # for each observation; a few times the precision of a double
_MOST_EVALUATIONS = 300  # a separated coefficient needs about 35, one for each factor of e in the line above
_FLAT = 1e-11  # information below this share of its gross is rounding error
_FADING = 0.75  # a step leaves about all the information near a finite maximum, and 1/e of it on the way to infinity
_STALLED_GRADIENT = 1e-4  # in a flat direction, for each square root of an observation; more is no rounding error
_INVOLVED = 1e-9  # a coefficient's share in a direction; less is rounding error

# The search along a step. These are rules of thumb: they change the path, and never the maximum.
_SHORT_DECREMENT = 0.01  # the step is a tenth of a standard error
_LONG_DECREMENT = 1.0  # the step is a whole one
_STEADY = 0.3  # the curvature counts as constant if it changes by less than this share
_OVERSHOOT = 0.25  # the share of its first slope that a step may end on, downhill, where the curvature is constant
_SATURATED = 1e-3  # a step that leaves less than this share of the curvature has driven probabilities to 0 or 1


class Sums(NamedTuple):
    """A criterion's derivatives at some β."""

    gradient: Array
    information: Array  # the negative Hessian
    # [term]: the information's diagonal before any cancelling, as in Σ v(a² + b²) where x = a − b. Rounding error is a
    # share of this.
    gross: Array

    def among(self, terms: "Sequence[int] | Array") -> "Sums":
        """With the other coefficients held fixed."""
        chosen = np.array(terms, int)
        return Sums(self.gradient[chosen], self.information[np.ix_(chosen, chosen)], self.gross[chosen])


def add_up(parts: Sequence[Sums]) -> Sums:
    return Sums(
        gradient=np.sum([part.gradient for part in parts], axis=0),
        information=np.sum([part.information for part in parts], axis=0),
        gross=np.sum([part.gross for part in parts], axis=0),
    )


class _Directions(NamedTuple):
    """The eigenvectors of an information matrix, in columns."""

    informed: Array  # scaled to unit information, so `informed @ informed.T` is a generalised inverse
    flat: Array  # those without information; orthonormal once each coefficient is multiplied by `scale`
    scale: Array


class Inverse(NamedTuple):
    matrix: Array  # a generalised inverse of the information, right for the terms that are identified
    unidentified: Array  # [term]


def invert(sums: Sums) -> Inverse:
    directions = _directions(sums)
    return Inverse(directions.informed @ directions.informed.T, _moving_together(directions.flat).diagonal())


def independent_terms(sums: Sums) -> list[int]:
    """Those that add information to the terms before them."""
    kept: list[int] = []
    for term in range(len(sums.gradient)):
        if not invert(sums.among([*kept, term])).unidentified.any():
            kept.append(term)
    return kept


class _Counted:
    """A criterion that counts how often it is evaluated."""

    def __init__(self, evaluate: Callable[[Array], Sums]) -> None:
        self._evaluate = evaluate
        self.evaluations = 0

    def __call__(self, beta: Array) -> Sums:
        self.evaluations += 1
        return self._evaluate(beta)


def maximise(evaluate: Callable[[Array], Sums], start: Array, observations: float) -> Optimum:
    """Maximise a concave criterion. `observations` is its rough size, which scales the tolerances.

    A direction that is flat at the start is not identified. One that is separated is told by its curvature: near a
    finite maximum the information settles, while on the way to infinity each step divides it by about e. The other
    coefficients converge to their estimates among the outcomes that are not predicted perfectly, and stay valid.
    """
    criterion = _Counted(evaluate)
    observations = max(observations, 1)
    beta = start
    sums = criterion(beta)
    at_start = previous = current = _directions(sums)
    converged = False
    while criterion.evaluations < _MOST_EVALUATIONS:
        step = current.informed @ (current.informed.T @ sums.gradient)  # information⁻¹ · gradient
        if sums.gradient @ step <= _SETTLED_DECREMENT * observations:
            beta = beta + step
            converged = True
            break
        length, sums = _search_along(step, beta, sums, criterion)
        if not np.isfinite(sums.information).all():
            break
        beta = beta + length * step
        previous, current = current, _directions(sums)

    unidentified = _moving_together(at_start.flat)
    diverging = np.zeros_like(unidentified)
    if converged:
        went_flat = _moving_together(current.flat) & ~unidentified
        diverging = _moving_together(_fading(previous, sums)) | went_flat
        slope_where_flat = np.abs(current.flat.T @ (sums.gradient / current.scale))
        converged = not (slope_where_flat > _STALLED_GRADIENT * np.sqrt(observations)).any()
    inverse_information = current.informed @ current.informed.T
    return Optimum(beta, inverse_information, unidentified, diverging, converged, criterion.evaluations)


def _search_along(step: Array, beta: Array, here: Sums, criterion: _Counted) -> tuple[float, Sums]:
    """Halve a step until it is safe. Returns the share of it to take, and the sums where that ends.

    A concave criterion's slopes bound its gain from below, so the criterion itself, with its logarithms, is not needed.
    Where it is nearly quadratic, a small overshoot is safe too.
    """
    decrement = here.gradient @ step
    length = 1.0
    at_end = criterion(beta + step)
    while criterion.evaluations < _MOST_EVALUATIONS:
        final_slope = at_end.gradient @ step
        left = _curvature_left(here, at_end)
        is_saturated = decrement > _LONG_DECREMENT and (left < _SATURATED).any()
        is_steady = (np.abs(left - 1) <= _STEADY).all()
        lowest_slope = -_OVERSHOOT * decrement if is_steady or decrement < _SHORT_DECREMENT else 0.0
        if not is_saturated and final_slope >= lowest_slope:
            break
        halfway = criterion(beta + length / 2 * step)
        if not is_saturated and halfway.gradient @ step + final_slope >= 0:
            break  # the first half gains at least what the second can lose
        length /= 2
        at_end = halfway
    return length, at_end


def _curvature_left(here: Sums, there: Sums) -> Array:
    """As shares, of each term's gross and its information.

    The gross alone can mislead. Net of the agents' effects, a small minority's homophily rests on the few pairs within
    it, and loses all its information when those saturate, though the other pairs keep up its gross.
    """
    has_gross = here.gross > 0
    is_informed = here.information.diagonal() > _FLAT * here.gross
    of_gross = there.gross[has_gross] / here.gross[has_gross]
    of_information = there.information.diagonal()[is_informed] / here.information.diagonal()[is_informed]
    return np.concatenate([of_gross, of_information])


def _directions(sums: Sums) -> _Directions:
    scale = np.sqrt(np.where(sums.gross > 1e-300, sums.gross, 1))  # 1 for a term that is zero throughout
    values, vectors = np.linalg.eigh(sums.information / np.outer(scale, scale))
    is_informed = values > _FLAT
    informed = vectors[:, is_informed] / np.sqrt(values[is_informed]) / scale[:, None]
    return _Directions(informed, vectors[:, ~is_informed], scale)


def _fading(previous: _Directions, now: Sums) -> Array:
    """Orthonormal directions in which the last step lost much of the information."""
    shares_left, vectors = np.linalg.eigh(previous.informed.T @ now.information @ previous.informed)
    fading = (previous.informed @ vectors[:, shares_left < _FADING]) * previous.scale[:, None]
    return np.linalg.qr(fading).Q


def _moving_together(directions: Array) -> Array:
    """[k, m]: whether coefficients k and m move together along these orthonormal directions."""
    return np.abs(directions @ directions.T) > _INVOLVED
