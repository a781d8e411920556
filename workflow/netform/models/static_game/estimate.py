"""Set estimates of the static game from many small networks (Graham 2014, section 2).

Networks of three bound (α, γ) by the survey's inequalities 19, and the densities at other sizes bound γ from below.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.fitting.estimates import Estimates, no_estimates, set_estimates
from netform.models.fitting.results import Context, Fit
from netform.models.static_game.density import density_bounds
from netform.models.static_game.game import SHAPES, triad_bounds
from netform.models.static_game.sets import identified_set, projection, region_grid
from netform.models.static_game.settings import SIGNIFICANCE, StaticGame
from netform.networks.panel import Panel

TERMS = ("alpha", "gamma")


@dataclass(frozen=True)
class Sizes:
    networks_of_three: int
    networks_of_other_sizes: int


@dataclass(frozen=True)
class Dropped:
    networks_not_fully_observed_or_of_one: int


@dataclass(frozen=True)
class Facts:
    gamma_at_least: float  # the best of the density bounds


@dataclass(frozen=True)
class TriadFit:
    estimates: Estimates
    region: pd.DataFrame
    identified_set: pd.DataFrame
    bounds: pd.DataFrame


@dataclass(frozen=True)
class _Networks:
    """A dataset's networks that have two agents or more, and every pair observed."""

    sizes: Array  # [network]
    links: Array  # [network]: how many
    left_out: int


def estimate(settings: StaticGame, context: Context) -> Fit:
    if settings.counts is None:
        networks = _fully_observed(context.panel, settings.wave)
        counts = np.bincount(networks.links[networks.sizes == 3], minlength=len(SHAPES))
    else:
        networks = _Networks(sizes=np.empty(0, int), links=np.empty(0, int), left_out=0)
        counts = np.array(settings.counts)
    triads = fit_triads(counts)
    by_size = density_bounds(networks.sizes, networks.links)

    warnings = []
    if networks.left_out:
        warnings.append(f"{networks.left_out:,} networks with unobserved pairs, or one agent, are left out.")
    return Fit(
        estimates=triads.estimates,
        sample=Sizes(networks_of_three=int(counts.sum()), networks_of_other_sizes=int((networks.sizes != 3).sum())),
        facts=Facts(gamma_at_least=by_size["gamma_at_least"].max()),
        warnings=warnings,
        tables={
            "region": triads.region,
            "identified_set": triads.identified_set,
            "bounds": triads.bounds,
            "density_bounds": by_size,
        },
        dropped=Dropped(networks.left_out),
    )


def fit_triads(counts: Array) -> TriadFit:
    """`counts[shape]` are the networks of three agents with 0 to 3 links."""
    if counts.sum() == 0:
        empty = pd.DataFrame({"alpha": [], "gamma": [], "p_value": []})
        estimates = no_estimates(TERMS, "no network has exactly three agents")
        return TriadFit(estimates, region=empty, identified_set=empty, bounds=empty)

    region = region_grid(counts)
    exact = identified_set(counts)
    if len(exact):
        best = exact
        note = "the values that fit the sample exactly"
    else:
        best = region.loc[[region["p_value"].idxmax()], list(TERMS)]
        note = "no value fits the sample exactly; this is the nearest"

    if region["p_value"].max() <= SIGNIFICANCE:
        estimates = no_estimates(TERMS, f"the model is rejected at {SIGNIFICANCE:.0%} for every value")
    else:
        estimates = set_estimates(TERMS, low=best.min().to_numpy(), high=best.max().to_numpy(), note=note)
        estimates = replace(estimates, own_interval=partial(projection, region))
    middle = best.iloc[len(best) // 2]
    return TriadFit(estimates, region, exact, _bounds_table(counts, middle))


def _fully_observed(panel: Panel, wave: str | None) -> _Networks:
    sizes = []
    links = []
    left_out = 0
    for network in panel.networks(panel.period(wave)):
        size = int(network.present.sum())
        if size >= 2 and network.observed_pairs() == math.comb(size, 2):
            sizes.append(size)
            links.append(len(network.links))
        else:
            left_out += 1
    return _Networks(np.array(sizes, int), np.array(links, int), left_out)


def _bounds_table(counts: Array, point: pd.Series) -> pd.DataFrame:
    lower, upper = triad_bounds(point["alpha"], point["gamma"])
    shares = counts / counts.sum()
    return pd.DataFrame({"links": SHAPES, "networks": counts, "share": shares, "lower": lower, "upper": upper})
