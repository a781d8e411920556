"""Set estimates of the static game from many small networks."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.fitting.estimates import Estimates, no_estimates, set_estimates
from netform.models.fitting.results import Context, Fit
from netform.models.static_game.game import triad_bounds
from netform.models.static_game.inference import density_bounds, identified_set, projection, region_grid
from netform.models.static_game.settings import StaticGame

TERMS = ("alpha", "gamma")


def fit_triads(counts: Array) -> tuple[Estimates, dict[str, pd.DataFrame]]:
    empty = pd.DataFrame({"alpha": [], "gamma": [], "p_value": []})
    if counts.sum() == 0:
        return no_estimates(TERMS, "no network has exactly three agents"), dict.fromkeys(
            ("region", "identified_set", "bounds"), empty
        )
    grid, exact = region_grid(counts), identified_set(counts)
    nearest = exact if len(exact) else grid.loc[[grid["p_value"].idxmax()], list(TERMS)]
    lower, upper = triad_bounds(*nearest.iloc[len(nearest) // 2])
    bounds = pd.DataFrame(
        {"links": range(4), "networks": counts, "share": counts / counts.sum(), "lower": lower, "upper": upper}
    )
    tables = {"region": grid, "identified_set": exact, "bounds": bounds}
    if grid["p_value"].max() <= 0.05:
        return no_estimates(TERMS, "the model is rejected at 5% for every value"), tables
    note = (
        "the values that fit the sample exactly"
        if len(exact)
        else "no value fits the sample exactly; this is the nearest"
    )
    estimates = set_estimates(TERMS, nearest.min().to_numpy(), nearest.max().to_numpy(), note)
    return replace(estimates, own_interval=partial(projection, grid)), tables


def estimate(settings: StaticGame, context: Context) -> Fit:
    if settings.counts is not None:
        sizes, links, dropped = np.array([3] * 4), np.arange(4), 0
        counts = np.array(settings.counts)
        by_size = density_bounds(sizes[:0], links[:0] / 3)
    else:
        networks = list(context.panel.networks(context.panel.period(settings.wave)))
        whole = [
            (size, len(each.links))
            for each in networks
            if each.observed_pairs() == math.comb(size := int(each.present.sum()), 2) > 0
        ]
        sizes, links = np.array(whole, int).reshape(-1, 2).T
        counts, dropped = np.bincount(links[sizes == 3], minlength=4), len(networks) - len(whole)
        by_size = density_bounds(sizes, links / (sizes * (sizes - 1) / 2))
    estimates, tables = fit_triads(counts)
    sample = {"networks_of_three": int(counts.sum()), "networks_of_other_sizes": int((sizes != 3).sum())}
    facts = {
        "gamma_at_least": by_size["gamma_at_least"].max(),
        "dropped": {"networks_not_fully_observed_or_of_one": dropped},
    }
    warnings = [f"{dropped:,} networks with unobserved pairs, or one agent, are left out."] * bool(dropped)
    return Fit(estimates, sample, facts, warnings, tables | {"density_bounds": by_size})
