"""The logistic function Λ, and a logit's derivatives."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from netform.base.arrays import Array
from netform.models.fitting.newton import Sums


def expit(index: Array) -> Array:
    """Λ(index) = 1 / (1 + exp(−index)), without overflow. SciPy's would add its import to the time of every fit."""
    return np.exp(-np.logaddexp(0, -index))


def logit_sums(x: Array, weights: Array, beta: Array, squares: Array | None = None) -> Sums:
    """The derivatives of `Σ weight · log Λ(x'β)`: a logit whose rows `x[row, term]` are signed to make each outcome 1.

    With p = Λ(x'β), the gradient is `Σ weight (1 − p) x` and the information is `Σ weight · p(1 − p) xx'`. If x is a
    difference, `squares` sums the squares of its parts, for `Sums.gross`.
    """
    index = x @ beta
    miss = weights * expit(-index)
    variance = miss * expit(index)
    if squares is None:
        squares = x**2
    return Sums(gradient=miss @ x, information=(x.T * variance) @ x, gross=variance @ squares)


def log_likelihood(x: Array, weights: Array, beta: Array) -> float:
    """`Σ weight · log Λ(x'β)`."""
    return float(-weights @ np.logaddexp(0, -x @ beta))


def sums_by_group(x: Array, weights: Array, beta: Array, groups: ArrayLike) -> Iterator[tuple[str, Sums]]:
    """`logit_sums` over each group's rows. `groups[row]` is its name."""
    names = pd.Series(groups)
    for group, rows in names.groupby(names, sort=False).indices.items():
        yield str(group), logit_sums(x[rows], weights[rows], beta)
