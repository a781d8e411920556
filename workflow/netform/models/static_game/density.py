"""A lower bound on γ from the density of networks of different sizes (Graham 2014, section 2, after equation 20).

A pair in a network of N agents shares between 0 and N − 2 friends, so

    Λ(α)  ≤  density at size N  ≤  Λ(α + γ·(N − 2)).

Networks of two therefore give α, and each larger size gives γ ≥ (Λ⁻¹(density) − α) / (N − 2).

The confidence limits are not the survey's. They are Clopper and Pearson's, which treat a network's density as one draw
between 0 and 1, and so are cautious. The sizes share the risk equally, so the limits hold together with 95% probability
or more.
"""

import numpy as np
import pandas as pd
from scipy import special

from netform.base.arrays import Array

_RISK = 0.05


def density_bounds(sizes: Array, links: Array) -> pd.DataFrame:
    """From each network's agents and links, a row for each size."""
    densities = pd.Series(links / (sizes * (sizes - 1) / 2))
    table = densities.groupby(sizes).agg(networks="size", density="mean").rename_axis("size")
    density = table["density"]
    low, high = _clopper_pearson(density, table["networks"], risk=_RISK / max(len(table), 1))
    table["gamma_at_least"] = _least_gamma(density, density_of_two=density.get(2, np.nan))
    table["confidence_limit"] = _least_gamma(low, density_of_two=high.get(2, np.nan))
    return table.reset_index()


def _least_gamma(density: pd.Series, density_of_two: float) -> pd.Series:
    """By size. It is NaN for networks of two, and for all sizes if there are none of two."""
    alpha = special.logit(density_of_two)
    size = density.index.to_series()
    most_shared_friends = (size - 2).where(size > 2)
    return ((special.logit(density) - alpha) / most_shared_friends).clip(lower=0)


def _clopper_pearson(mean: pd.Series, draws: pd.Series, risk: float) -> tuple[pd.Series, pd.Series]:
    """A lower and an upper limit, each of which fails with this risk.

    They are quantiles of beta distributions. statsmodels' `proportion_confint` would add its import to every fit.
    """
    successes = draws * mean
    failures = draws - successes
    low = special.betaincinv(successes, failures + 1, risk).fillna(0)  # NaN if there is no success
    high = special.betaincinv(successes + 1, failures, 1 - risk).fillna(1)  # NaN if there is no failure
    return low, high
