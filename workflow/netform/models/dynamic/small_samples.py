"""Profile-likelihood intervals and Firth's penalty, for a logit with one or two terms and few observations."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from scipy import optimize

from netform.models.fitting.newton import expit, logit_sums
from netform.networks.network import Array

_FAR = 40.0  # log odds beyond which a bound counts as infinite


@dataclass(frozen=True)
class Likelihood:
    """Of rows signed so that every outcome is 1, each seen `counts` times."""

    rows: Array
    counts: Array
    penalised: bool = False

    def information(self, beta: Array) -> Array:
        return logit_sums(self.rows, self.counts, beta).information

    def __call__(self, beta: Array) -> float:
        value = -self.counts @ np.logaddexp(0, -self.rows @ beta)
        if self.penalised:
            value += max(np.linalg.slogdet(self.information(beta))[1], -1e4) / 2
        return float(value)

    def firth_gradient(self, beta: Array) -> Array:
        p, sums = expit(self.rows @ beta), logit_sums(self.rows, self.counts, beta)
        leverage = self.counts * p * (1 - p) * (self.rows @ np.linalg.pinv(sums.information) * self.rows).sum(axis=1)
        return sums.gradient + (leverage * (0.5 - p)) @ self.rows

    def firth(self) -> Array | None:
        """The penalised maximum, which is finite even under separation; None if the search fails."""
        start = np.zeros(self.rows.shape[1])
        beta = optimize.minimize(lambda b: -self(b), start, jac=lambda b: -self.firth_gradient(b), tol=1e-9).x
        return beta if np.abs(self.firth_gradient(beta)).max() < 1e-6 * self.counts.sum() else None

    def _profile(self, term: int, value: float) -> float:
        if self.rows.shape[1] == 1:
            return self(np.array([value]))
        reach = 20 + np.abs(self.rows).max() * abs(value)
        best = optimize.minimize_scalar(
            lambda other: -self(np.array([value, other][:: 1 - 2 * term])),
            bounds=(-reach, reach),
            options={"xatol": 1e-7},
        )
        return -float(best.fun)

    def interval(self, beta: Array, level: float) -> tuple[Array, Array]:
        """Values that a likelihood-ratio test against the maximum at `beta` does not reject.

        One end may be infinite.
        """
        floor = self(beta) - NormalDist().inv_cdf((1 + level) / 2) ** 2 / 2

        def bound(term: int, sign: int) -> float:
            inside, stride = beta[term], 0.5
            while self._profile(term, inside + sign * stride) > floor:
                inside, stride = inside + sign * stride, 2 * stride
                if sign * inside > _FAR:
                    return sign * math.inf
            return optimize.brentq(
                lambda value: self._profile(term, value) - floor, inside, inside + sign * stride, xtol=1e-7
            )

        low, high = (np.array([bound(term, sign) for term in range(len(beta))]) for sign in (-1, 1))
        return low, high
