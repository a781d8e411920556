"""What samples of small networks say about (α, γ), whichever equilibrium each plays."""

from itertools import product

import numpy as np
import pandas as pd
from scipy import special

from netform.base.arrays import Array
from netform.models.static_game.game import triad_bounds

ALPHA_LIMIT, GAMMA_LIMIT = 8.0, 16.0
_GRID = 121


def region_test(counts: Array, alpha: Array, gamma: Array) -> Array:
    """The p-value of each (α, γ), for the counts of three-agent networks with 0 to 3 links.

    The share of two-stars is a moment equality, and those of empty and one-link networks are each bounded; the
    triangles' bounds follow. The statistic is the likelihood ratio against the nearest shares that fit. Its degrees of
    freedom are the restrictions that bind there, as in the conditional chi-squared test of Cox and Shi (2023).
    """
    lower, upper = triad_bounds(alpha, gamma)
    least, binding = np.full(lower.shape[1:], np.inf), np.full(lower.shape[1:], 3)
    for held in product((None, lower, upper), repeat=2):
        fixed = {2: lower[2]} | {shape: bound[shape] for shape, bound in enumerate(held) if bound is not None}
        free = [shape for shape in range(4) if shape not in fixed]
        rest, weights = np.maximum(1 - sum(fixed.values()), 0), counts + 1e-12
        shares = np.array([fixed[s] if s in fixed else rest * weights[s] / weights[free].sum() for s in range(4)])
        feasible = ((shares[:2] >= lower[:2]) & (shares[:2] <= upper[:2])).all(axis=0)
        statistic = 2 * (
            special.xlogy(counts, counts / counts.sum()).sum() - np.tensordot(counts, np.log(shares + 1e-300), 1)
        )
        better = feasible & (statistic < least)
        least, binding = np.where(better, statistic, least), np.where(better, len(fixed), binding)
    return special.chdtrc(binding, np.maximum(least, 0))


def identified_set(counts: Array) -> pd.DataFrame:
    """The points at which the sample's shares fit exactly: a stretch of the curve that the two-stars' share defines."""
    shares, alpha = counts / counts.sum(), np.linspace(-ALPHA_LIMIT, ALPHA_LIMIT, 160_001)
    with np.errstate(invalid="ignore"):
        gamma = -special.logit(shares[2] / (3 * special.expit(alpha) ** 2)) - alpha
    alpha, gamma = alpha[np.isfinite(gamma) & (gamma >= 0)], gamma[np.isfinite(gamma) & (gamma >= 0)]
    lower, upper = triad_bounds(alpha, gamma)
    fits = ((shares >= lower.T) & (shares <= upper.T)).all(axis=1)
    return pd.DataFrame({"alpha": alpha[fits], "gamma": gamma[fits]})


def region_grid(counts: Array) -> pd.DataFrame:
    """P-values on a grid that closes in on the points that are not rejected."""
    limits = box = np.array([[-ALPHA_LIMIT, ALPHA_LIMIT], [0, GAMMA_LIMIT]])
    for _ in range(12):
        points = np.array(np.meshgrid(*(np.linspace(low, high, _GRID) for low, high in box))).reshape(2, -1)
        p_values, steps = region_test(counts, *points), np.diff(box)[:, 0] / (_GRID - 1)
        if not (kept := p_values >= 0.01).any():
            kept = (misfit := _misfit(counts, *points)) <= np.quantile(misfit, 0.01)
        ends = np.column_stack([points[:, kept].min(axis=1) - 6 * steps, points[:, kept].max(axis=1) + 6 * steps])
        previous, box = box, np.clip(ends, limits[:, :1], limits[:, 1:])
        if (np.diff(box) > 0.7 * np.diff(previous)).all() and (np.abs(box - previous) <= 12 * steps[:, None]).all():
            break
    return pd.DataFrame({"alpha": points[0], "gamma": points[1], "p_value": p_values})


def _misfit(counts: Array, alpha: Array, gamma: Array) -> Array:
    """How far the shares lie outside their bounds, which still guides the search while every point is rejected."""
    lower, upper = triad_bounds(alpha, gamma)
    return np.abs(np.clip(counts / counts.sum(), lower.T, upper.T) - counts / counts.sum()).sum(axis=1)


def projection(grid: pd.DataFrame, level: float) -> tuple[Array, Array]:
    """The confidence region's extent in α and γ, widened by a grid step.

    It is infinite where it meets the search's limits.
    """
    inside = grid.loc[grid["p_value"] > 1 - level, ["alpha", "gamma"]]
    steps = np.ptp(grid[["alpha", "gamma"]].to_numpy(), axis=0) / (_GRID - 1)
    low, high = inside.min().to_numpy() - steps, inside.max().to_numpy() + steps
    return np.where(low < [-ALPHA_LIMIT, 0], [-np.inf, 0], low), np.where(
        high > [ALPHA_LIMIT, GAMMA_LIMIT], np.inf, high
    )


def density_bounds(sizes: Array, densities: Array) -> pd.DataFrame:
    """Since Λ(α) ≤ density ≤ Λ(α + γ(N − 2)), networks of two give α, and each larger size a lower bound on γ.

    The confidence limits hold together with 95% probability or more. They are Clopper and Pearson's, which treat a
    network's density as one draw between 0 and 1, and so are cautious.
    """
    table = pd.Series(densities).groupby(sizes).agg(networks="size", density="mean").rename_axis("size")
    risk, total = 0.05 / max(len(table), 1), table["networks"] * table["density"]
    low = special.betaincinv(total, table["networks"] - total + 1, risk).fillna(0)
    high = special.betaincinv(total + 1, table["networks"] - total, 1 - risk).fillna(1)
    further = pd.Series(table.index - 2, table.index).where(table.index > 2)
    for name, own, of_two in (("gamma_at_least", table["density"], table["density"]), ("confidence_limit", low, high)):
        table[name] = ((special.logit(own) - special.logit(of_two.get(2, np.nan))) / further).clip(lower=0)
    return table.reset_index()
