"""A logit on stored rows, and which of its coefficients have a finite, unique estimate."""

import numpy as np
from scipy.optimize import linprog
from scipy.special import expit


def logit(x, y):
    """Estimates, inverse information and each row's score, by plain Newton steps on scaled columns."""
    scale = np.sqrt((x**2).mean(axis=0))
    z, beta = x / scale, np.zeros(x.shape[1])
    for _ in range(40):
        p = expit(z @ beta)
        information = (z.T * p * (1 - p)) @ z
        beta += np.linalg.solve(information, (y - p) @ z)
    return beta / scale, np.linalg.inv(information) / np.outer(scale, scale), x * (y - p)[:, None]


def perfectly_predicted(rows):
    """Rows, signed so that each outcome is 1, for which some direction has x'b > 0 while none has x'b < 0."""
    count, terms = rows.shape
    bounds = [(None, None)] * terms + [(0, 1)] * count
    solution = linprog(
        np.r_[np.zeros(terms), -np.ones(count)], np.c_[-rows, np.eye(count)], np.zeros(count), bounds=bounds
    )
    return solution.x[terms:] > 0.5


def estimable(rows):
    """Columns that the others do not span."""
    rank = np.linalg.matrix_rank(rows) if len(rows) else 0
    return np.array(
        [
            rank > 0 and np.linalg.matrix_rank(np.c_[np.delete(rows, k, 1), 0 * rows[:, 0]]) < rank
            for k in range(rows.shape[1])
        ]
    )
