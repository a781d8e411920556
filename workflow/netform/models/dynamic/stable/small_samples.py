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
        scaled, units = self._in_even_units()
        start = np.zeros(len(units))
        beta = optimize.minimize(lambda b: -scaled(b), start, jac=lambda b: -scaled._gradient(b), tol=1e-9).x
        if np.abs(scaled._gradient(beta)).max() < _SETTLED_GRADIENT * self.counts.sum():
            return beta / units
        return None

    def _in_even_units(self) -> tuple["Likelihood", Array]:
        """The searches' strides and bounds are in log odds, so they need regressors whose usual size is about 1.

        Each is divided by the power of ten that is nearest below its typical size.
        """
        typical = [np.median(np.abs(column[column != 0])) for column in self.rows.T]
        units = 10.0 ** np.floor(np.log10(typical))
        return replace(self, rows=self.rows / units), units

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
        scaled, units = self._in_even_units()
        lowest = scaled(beta * units) - chi_squared / 2
        low = [scaled._bound(term, inside, -1, lowest) for term, inside in enumerate(beta * units)]
        high = [scaled._bound(term, inside, +1, lowest) for term, inside in enumerate(beta * units)]
        return low / units, high / units

    def p_values(self, beta: Array) -> Array:
        """Of the same test, that each term is zero."""
        scaled, units = self._in_even_units()
        chi_squared = [max(2 * (scaled(beta * units) - scaled._profile(term, 0.0)), 0) for term in range(len(beta))]
        return np.array([math.erfc(math.sqrt(value / 2)) for value in chi_squared])

    def _bound(self, term: int, inside: float, direction: int, lowest: float) -> float:
        """Where the profile falls to `lowest`. Strides double until one passes that point."""
        stride = _FIRST_STRIDE
        while self._profile(term, inside + direction * stride) > lowest:
            inside += direction * stride
            stride *= 2
            if direction * inside > _INFINITE_BOUND:
                return direction * math.inf
        outside = inside + direction * stride
        return optimize.brentq(lambda value: self._profile(term, value) - lowest, inside, outside, xtol=_PRECISION)

    def _profile(self, term: int, value: float) -> float:
        """The maximum over the other coefficients, with this one held at a value."""
        if self.rows.shape[1] == 1:
            return self(np.array([value]))
        if self.rows.shape[1] > 2:
            found = optimize.minimize(
                lambda others: -self(np.insert(others, term, value)),
                np.zeros(self.rows.shape[1] - 1),
                jac=lambda others: -np.delete(self._gradient(np.insert(others, term, value)), term),
                tol=_PRECISION,
            )
            return -float(found.fun)

        def loss(other: float) -> float:
            return -self(np.array([value, other] if term == 0 else [other, value]))

        reach = _FURTHER_REACH + np.abs(self.rows).max() * abs(value)
        return -float(optimize.minimize_scalar(loss, bounds=(-reach, reach), options={"xatol": _PRECISION}).fun)
