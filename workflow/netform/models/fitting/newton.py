"""Newton's method for logit-like criteria, and a verdict on each coefficient.

The criterion is seen only through sums, so the same code judges a hundred rows or a billion that are never stored.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netform.base.errors import listing
from netform.models.fitting.results import NOT_CONVERGED, NOT_IDENTIFIED, OK, SEPARATED, Estimates
from netform.networks.network import Array

_FLAT = 1e-11  # information below this share of its gross is rounding error
_TOLERANCE = 1e-15  # Newton decrement per observation
_MAX_STEPS = 300


class Sums(NamedTuple):
    gradient: Array
    information: Array  # the negative Hessian
    gross: Array  # the information's diagonal had nothing cancelled, which sets the scale of rounding error


def add_up(parts: Sequence[Sums]) -> Sums:
    return Sums(*(np.sum(each, axis=0) for each in zip(*parts, strict=True)))


def expit(index: Array) -> Array:
    return np.exp(-np.logaddexp(0, -index))


def logit_sums(x: Array, weights: Array, beta: Array, gross: Array | None = None) -> Sums:
    """Of `sum(weights * log Λ(x'β))`: a logit whose rows are signed so that every outcome is 1."""
    index = x @ beta
    miss = weights * expit(-index)
    variance = miss * expit(index)
    return Sums(miss @ x, (x.T * variance) @ x, variance @ (x**2 if gross is None else gross))


class _Directions(NamedTuple):
    informed: Array  # columns scaled to unit information
    flat: Array  # orthonormal once each coefficient is multiplied by `scale`
    scale: Array


def _directions(sums: Sums) -> _Directions:
    scale = np.sqrt(np.where(sums.gross > 1e-300, sums.gross, 1))
    values, vectors = np.linalg.eigh(sums.information / np.outer(scale, scale))
    informed = values > _FLAT
    return _Directions(vectors[:, informed] / np.sqrt(values[informed]) / scale[:, None], vectors[:, ~informed], scale)


def _involved(directions: Array) -> Array:
    """Which coefficients move together along these orthonormal directions."""
    return np.abs(directions @ directions.T) > 1e-9


@dataclass(frozen=True)
class Optimum:
    beta: Array
    inverse_information: Array  # a generalised inverse, right for the coefficients that are OK
    unidentified: Array  # [k, m]: k and m cannot be told apart
    diverging: Array  # [k, m]: k and m run to infinity together
    converged: bool
    evaluations: int

    @property
    def ok(self) -> Array:
        return self.converged & ~self.unidentified.diagonal() & ~self.diverging.diagonal()

    def sandwich(self, meat: Array) -> Array:
        return self.inverse_information @ meat @ self.inverse_information

    def estimates(self, terms: Sequence[str], covariance: Array, no_variation: str) -> Estimates:
        """`no_variation` says why a term can have no information at all in this model."""
        variance = covariance.diagonal()
        verdicts = []
        for k in range(len(terms)):
            rivals, allies = (
                listing(term for m, term in enumerate(terms) if m != k and together[k, m])
                for together in (self.unidentified, self.diverging)
            )
            if self.unidentified[k, k]:
                verdicts.append((NOT_IDENTIFIED, f"collinear with {rivals}" if rivals else no_variation))
            elif not self.converged:
                verdicts.append((NOT_CONVERGED, "the search for a maximum did not settle"))
            elif self.diverging[k, k]:
                company = f"with {allies}, " if allies else ""
                verdicts.append(
                    (SEPARATED, f"{company}it predicts some outcomes perfectly, so no finite estimate exists")
                )
            elif not variance[k] > 1e-9 * self.inverse_information[k, k]:
                verdicts.append((NOT_IDENTIFIED, "too few independent observations for a standard error"))
            else:
                verdicts.append((OK, ""))
        status, notes = [verdict[0] for verdict in verdicts], [verdict[1] for verdict in verdicts]
        shown = np.array(status) == OK
        return Estimates(
            terms, np.where(shown, self.beta, np.nan), np.sqrt(np.where(shown, variance, np.nan)), status, notes
        )


def maximise(evaluate: Callable[[Array], Sums], start: Array, observations: float) -> Optimum:
    """Maximise a concave criterion.

    A direction that is flat at the start is not identified. One that is separated is told by its curvature: near a
    finite maximum the information settles, while on the way to infinity each step divides it by about e. The other
    coefficients converge to their estimates among the outcomes that are not predicted perfectly, and stay valid.
    """
    beta, sums, evaluations = start, evaluate(start), 1
    first = previous = now = _directions(sums)
    converged = False
    while evaluations < _MAX_STEPS:
        step = now.informed @ (now.informed.T @ sums.gradient)
        decrement = sums.gradient @ step
        if decrement <= _TOLERANCE * max(observations, 1):
            beta, converged = beta + step, True
            break
        # Slopes along the step bound the gain from below, so the criterion itself, with its logarithms, is not needed.
        length, reached, evaluations = 1.0, evaluate(beta + step), evaluations + 1
        while evaluations < _MAX_STEPS:
            slope, saturated = reached.gradient @ step, decrement > 1 and (reached.gross < 1e-3 * sums.gross).any()
            quadratic = decrement < 0.01 or (np.abs(reached.gross - sums.gross) <= 0.3 * sums.gross).all()
            if not saturated and slope >= -0.25 * decrement * quadratic:
                break
            halfway, evaluations = evaluate(beta + length / 2 * step), evaluations + 1
            if not saturated and halfway.gradient @ step + slope >= 0:
                break
            length, reached = length / 2, halfway
        sums = reached
        if not np.isfinite(sums.information).all():
            break
        beta, previous, now = beta + length * step, now, _directions(sums)
    diverging = np.zeros((len(beta), len(beta)), bool)
    if converged:
        ratios, vectors = np.linalg.eigh(previous.informed.T @ sums.information @ previous.informed)
        fading = (previous.informed @ vectors[:, ratios < 0.75]) * previous.scale[:, None]
        diverging = _involved(np.linalg.qr(fading)[0]) | (_involved(now.flat) & ~_involved(first.flat))
        stalled = np.abs(now.flat.T @ (sums.gradient / now.scale)) > 1e-4 * np.sqrt(max(observations, 1))
        converged = not stalled.any()
    return Optimum(beta, now.informed @ now.informed.T, _involved(first.flat), diverging, converged, evaluations)
