"""Linear regressions of the second wave's links on pairs' covariates, with errors clustered by group."""

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.newton import Sums, maximise
from netform.models.meetings.game import Game


def regress(game: Game, covariates: list[int], names: list[str], effects: bool) -> tuple[Estimates, float]:
    """The estimates, with or without sender and receiver effects, and R². The small-sample factor is G / (G − 1)."""
    parts, columns = [], np.vstack([game.covariates[covariates], game.after])
    for values, active in zip(game.matrices(columns), game.matrices(game.groups.active), strict=True):
        rows, (i, j) = values[:, active].T, np.nonzero(active)
        dummies = np.column_stack([np.eye(len(active))[i], np.eye(len(active))[j]])
        parts.append(rows - dummies @ np.linalg.lstsq(dummies, rows)[0] if effects else rows)
    x, y, gross = np.concatenate(parts)[:, :-1], np.concatenate(parts)[:, -1], (columns[:-1] ** 2).sum(axis=1)
    optimum = maximise(lambda beta: Sums((y - x @ beta) @ x, x.T @ x, gross), np.zeros(len(names)), len(y))
    scores: Array = np.array([(rows[:, -1] - rows[:, :-1] @ optimum.beta) @ rows[:, :-1] for rows in parts])
    covariance = optimum.sandwich(scores.T @ scores) * len(parts) / max(len(parts) - 1, 1)
    spread = game.after[game.groups.active].var() * len(y)
    r_squared = 1 - ((y - x @ optimum.beta) ** 2).sum() / spread if spread else np.nan
    return optimum.estimates(names, covariance, "the agents' effects absorb it, or it does not vary"), float(r_squared)
