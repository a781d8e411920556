"""The values of (α, γ) that networks of three allow: the estimated identified set, and a confidence region."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from netform.base.arrays import Array
from netform.models.static_game.game import TWO_STAR, triad_bounds
from netform.models.static_game.likelihood_ratio import region_test

# The search. All of these are rules of thumb.
_ALPHA_LIMIT = 8.0  # either side of zero
_GAMMA_LIMIT = 16.0
_CURVE_POINTS = 160_001  # so α moves in steps of 0.0001
_GRID_POINTS = 121  # along each side
_MOST_GRIDS = 12
_LEAST_P_VALUE_KEPT = 0.01  # the next grid covers the points with this p-value or more
_SHARE_KEPT = 0.01  # or, if there is none, this share of the points: those that fit best
_MARGIN_STEPS = 6  # around them
_SETTLED_WIDTH = 0.7  # the search ends when the next grid would keep more than this share of each side,
_SETTLED_STEPS = 12  # and no edge would move by more than this many steps


@dataclass(frozen=True)
class _Box:
    """The extent of a grid. Each corner is (α, γ)."""

    low: Array
    high: Array

    @property
    def widths(self) -> Array:
        return self.high - self.low

    @property
    def steps(self) -> Array:
        return self.widths / (_GRID_POINTS - 1)

    def points(self) -> tuple[Array, Array]:
        """α and γ at each point of the grid."""
        alphas, gammas = np.linspace(self.low, self.high, _GRID_POINTS).T
        alpha, gamma = np.meshgrid(alphas, gammas)
        return alpha.ravel(), gamma.ravel()

    def widened(self, margins: Array) -> "_Box":
        return _Box(self.low - margins, self.high + margins)


_LIMITS = _Box(low=np.array([-_ALPHA_LIMIT, 0]), high=np.array([_ALPHA_LIMIT, _GAMMA_LIMIT]))


def identified_set(counts: Array) -> pd.DataFrame:
    """The points at which the sample's shares satisfy the inequalities 19 of Graham (2014).

    The two-stars' share is an equality, 3·Λ(α)²·Λ(−α − γ) = share. So the set is a stretch of the curve that solves it.
    """
    shares = counts / counts.sum()
    alpha = np.linspace(-_ALPHA_LIMIT, _ALPHA_LIMIT, _CURVE_POINTS)
    chance_of_a_high_shock = shares[TWO_STAR] / (3 * special.expit(alpha) ** 2)
    with np.errstate(invalid="ignore"):  # where it is above 1, no γ will do
        gamma = -special.logit(chance_of_a_high_shock) - alpha
    is_on_curve = np.isfinite(gamma) & (gamma >= 0)
    alpha = alpha[is_on_curve]
    gamma = gamma[is_on_curve]

    lower, upper = triad_bounds(alpha, gamma)
    is_within = (shares >= lower.T) & (shares <= upper.T)
    is_within[:, TWO_STAR] = True  # it holds on the curve, but rounding would often deny it
    fits = is_within.all(axis=1)
    return pd.DataFrame({"alpha": alpha[fits], "gamma": gamma[fits]})


def region_grid(counts: Array) -> pd.DataFrame:
    """P-values on a grid that closes in on the points that are not rejected."""
    box = _LIMITS
    for _ in range(_MOST_GRIDS):
        alpha, gamma = box.points()
        p_values = region_test(counts, alpha, gamma)
        is_kept = p_values >= _LEAST_P_VALUE_KEPT
        if not is_kept.any():
            misfit = _misfit(counts, alpha, gamma)
            is_kept = misfit <= np.quantile(misfit, _SHARE_KEPT)
        around_kept = _box_around(alpha[is_kept], gamma[is_kept]).widened(_MARGIN_STEPS * box.steps)
        next_box = _Box(np.maximum(around_kept.low, _LIMITS.low), np.minimum(around_kept.high, _LIMITS.high))
        if _has_settled(box, next_box):
            break
        box = next_box
    return pd.DataFrame({"alpha": alpha, "gamma": gamma, "p_value": p_values})


def projection(grid: pd.DataFrame, level: float) -> tuple[Array, Array]:
    """The low and high ends of the confidence region in α and γ, widened by a grid step.

    An end that passes the search's limits is infinite, except that γ is never below 0.
    """
    points = grid[["alpha", "gamma"]]
    steps = _Box(points.min().to_numpy(), points.max().to_numpy()).steps
    inside = points[grid["p_value"] > 1 - level]
    region = _Box(inside.min().to_numpy(), inside.max().to_numpy()).widened(steps)
    low = np.where(region.low < _LIMITS.low, [-np.inf, 0], region.low)
    high = np.where(region.high > _LIMITS.high, np.inf, region.high)
    return low, high


def _misfit(counts: Array, alpha: Array, gamma: Array) -> Array:
    """How far the shares lie outside their bounds, which still guides the search while every point is rejected."""
    shares = counts / counts.sum()
    lower, upper = triad_bounds(alpha, gamma)
    nearest = np.clip(shares, lower.T, upper.T)  # [point, shape]
    return np.abs(nearest - shares).sum(axis=1)


def _box_around(alpha: Array, gamma: Array) -> _Box:
    return _Box(low=np.array([alpha.min(), gamma.min()]), high=np.array([alpha.max(), gamma.max()]))


def _has_settled(box: _Box, next_box: _Box) -> bool:
    hardly_shrinks = next_box.widths > _SETTLED_WIDTH * box.widths
    movement = np.maximum(np.abs(next_box.low - box.low), np.abs(next_box.high - box.high))
    hardly_moves = movement <= _SETTLED_STEPS * box.steps
    return bool(hardly_shrinks.all() and hardly_moves.all())
