"""Profile-likelihood intervals and Firth's penalty, for a logit with few terms and few observations.

Neither is in Graham (2016). The tests search a grid of `log_likelihood` in tests/reference/dynamic.py.
"""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from scipy import optimize

from netform.base.arrays import Array
from netform.models.fitting.logit import expit, logit_sums

_INFINITE_BOUND = 40.0  # log odds at which a double can no longer tell a probability from 0 or 1
_LOWEST_LOG_DETERMINANT = -1e4  # in place of −∞, which would stop a search
_SETTLED_GRADIENT = 1e-6  # for each observation
_PRECISION = 1e-7  # of a bound
_FIRST_STRIDE = 0.5
_FURTHER_REACH = 20  # log odds, beyond what the fixed coefficient can contribute


@dataclass(frozen=True)
class Likelihood:
    """Σ counts·log Λ(row'β), for rows signed so that every outcome is 1. Firth's penalty adds ½ log |information|."""

    rows: Array
    counts: Array
    penalised: bool = False
    has_interactions: bool = False

    def __call__(self, beta: Array) -> float:
        value = -self.counts @ np.logaddexp(0, -self.rows @ beta)
        if self.penalised:
            log_determinant = np.linalg.slogdet(self.information(beta)).logabsdet
            value += max(log_determinant, _LOWEST_LOG_DETERMINANT) / 2
        return float(value)

    def information(self, beta: Array) -> Array:
        return logit_sums(self.rows, self.counts, beta).information

    def firth(self) -> Array | None:
        """The penalised maximum, which is finite even under separation; None if the search fails."""
        even, to_even = self._evened(last=self.rows.shape[1] - 1)
        start = np.zeros(len(to_even))
        beta = optimize.minimize(lambda b: -even(b), start, jac=lambda b: -even._gradient(b), tol=1e-9).x
        if np.abs(even._gradient(beta)).max() < _SETTLED_GRADIENT * self.counts.sum():
            return np.linalg.solve(to_even, beta)
        return None

    def _evened(self, last: int) -> tuple["Likelihood", Array]:
        """The same model in other coordinates, and the matrix that takes β to them. The last is a multiple of one term.

        The searches' strides and bounds are in log odds. That suits the small whole numbers of x, but an interaction
        may be in any units and nearly collinear. So with those, the regressors are made orthonormal.
        """
        terms = self.rows.shape[1]
        reordered = np.eye(terms)[[*np.delete(np.arange(terms), last), last]]
        rows = self.rows @ reordered.T
        if not self.has_interactions:
            return replace(self, rows=rows), reordered
        triangle = np.linalg.qr(rows * np.sqrt(self.counts / self.counts.sum())[:, None]).R
        triangle *= np.sign(triangle.diagonal())[:, None]
        return replace(self, rows=rows @ np.linalg.inv(triangle)), triangle @ reordered

    def _gradient(self, beta: Array) -> Array:
        """The penalty adds Σ h(½ − p)x, where h = p(1 − p)·x'I⁻¹x is a row's leverage."""
        p = expit(self.rows @ beta)
        sums = logit_sums(self.rows, self.counts, beta)
        if not self.penalised:
            return sums.gradient
        x_inverse_x = ((self.rows @ np.linalg.pinv(sums.information)) * self.rows).sum(axis=1)
        leverage = self.counts * p * (1 - p) * x_inverse_x
        return sums.gradient + (leverage * (0.5 - p)) @ self.rows

    def interval(self, beta: Array, level: float) -> tuple[Array, Array]:
        """Values that a likelihood-ratio test against the maximum at `beta` does not reject. An end may be infinite."""
        chi_squared = NormalDist().inv_cdf((1 + level) / 2) ** 2
        low, high = np.empty((2, len(beta)))
        for term in range(len(beta)):
            even, to_even = self._evened(last=term)
            at_maximum = to_even @ beta
            lowest = even(at_maximum) - chi_squared / 2
            low[term] = even._bound(at_maximum[-1], -1, lowest) / to_even[-1, term]
            high[term] = even._bound(at_maximum[-1], +1, lowest) / to_even[-1, term]
        return low, high

    def p_values(self, beta: Array) -> Array:
        """Of the same test, that each term is zero."""
        p_values = np.empty(len(beta))
        for term in range(len(beta)):
            even, to_even = self._evened(last=term)
            chi_squared = max(2 * (even(to_even @ beta) - even._profile(0.0)), 0)
            p_values[term] = math.erfc(math.sqrt(chi_squared / 2))
        return p_values

    def _bound(self, inside: float, direction: int, lowest: float) -> float:
        """Where the last term's profile falls to `lowest`. Strides double until one passes that point."""
        stride = _FIRST_STRIDE
        while self._profile(inside + direction * stride) > lowest:
            inside += direction * stride
            stride *= 2
            if direction * inside > _INFINITE_BOUND:
                return direction * math.inf
        outside = inside + direction * stride
        return optimize.brentq(lambda value: self._profile(value) - lowest, inside, outside, xtol=_PRECISION)

    def _profile(self, value: float) -> float:
        """The maximum over the other coefficients, with the last held at a value."""

        def loss(others: Array | float) -> float:
            return -self(np.append(others, value))

        def slope(others: Array) -> Array:
            return -self._gradient(np.append(others, value))[:-1]

        count = self.rows.shape[1] - 1
        if count == 0:
            return self(np.array([value]))
        if count == 1:
            reach = _FURTHER_REACH + np.abs(self.rows).max() * abs(value)
            return -float(optimize.minimize_scalar(loss, bounds=(-reach, reach), options={"xatol": _PRECISION}).fun)
        return -float(optimize.minimize(loss, np.zeros(count), jac=slope, tol=_PRECISION).fun)
