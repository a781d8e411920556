"""Solve M·solution = targets for a positive semi-definite M that is too large to factorise.

SciPy's `cg` takes one column at a time. Here a product with M is a pass over every dyad, so all columns share it.
"""

from collections.abc import Callable

import numpy as np

from netform.base.arrays import Array


def conjugate_gradients(
    diagonal: Array, times_rest: Callable[[Array], Array], targets: Array, guess: Array, goal: Array
) -> Array:
    """M is `diagonal[row, 1]` plus the matrix that `times_rest` multiplies by. The diagonal is the preconditioner.

    A column is done once its error, Σ residual² / diagonal, is no more than its `goal`.
    """

    def times_m(vectors: Array) -> Array:
        return diagonal * vectors + times_rest(vectors)

    solution = guess.copy()
    residual = targets - times_m(guess) if guess.any() else targets.copy()
    direction = residual / diagonal
    error = (residual**2 / diagonal).sum(axis=0)
    most_steps = 100 + 3 * len(diagonal)  # without rounding error, one for each row would do
    for _ in range(most_steps):
        unfinished = error > goal
        if not unfinished.any():
            break
        product = times_m(direction)
        length = _ratio(error, (direction * product).sum(axis=0), unfinished)
        solution += length * direction
        residual -= length * product
        previous_error = error
        error = (residual**2 / diagonal).sum(axis=0)
        direction = residual / diagonal + direction * _ratio(error, previous_error, unfinished)
    return solution


def _ratio(numerator: Array, denominator: Array, wanted: Array) -> Array:
    """Zero for the columns where it is not wanted."""
    return np.divide(numerator, denominator, out=np.zeros_like(numerator), where=wanted)
