"""Networks simulated from the posterior, set against the observed ones."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.descriptives.distances import distances
from netform.descriptives.summary import TRIADS, ratio, triad_census
from netform.models.fitting.posterior import spread_of
from netform.models.sequential.likelihood import School
from netform.models.sequential.meetings import simulate
from netform.models.terms.dyads import UNOBSERVED

Simulations = list[list[Array]]  # [draw][network]: links


def simulations(schools: Sequence[School], draws: Array, count: int, seed: int) -> Simulations:
    """With one seed, two scenarios share their orders and shocks, so their difference is measured closely."""
    rng, thetas = np.random.default_rng(seed), draws[np.linspace(0, len(draws) - 1, count).astype(int)]
    return [[simulate(school, theta, rng).links for school in schools] for theta in thetas]


def _features(schools: Sequence[School], networks: list[Array]) -> dict[tuple[str, str], float]:
    found: dict[tuple[str, str], float] = {}
    degrees = []
    for school, links in zip(schools, networks, strict=True):
        size = len(school.states)
        degrees.append(np.bincount(links.ravel(), minlength=size))
        pairs = distances(size, links).pairs
        counts = {("triads", name[7:]): count for name, count in zip(TRIADS, triad_census(size, links), strict=True)}
        counts |= {("degree", str(degree)): count for degree, count in enumerate(np.bincount(degrees[-1]))}
        counts |= {("distance", str(step)): count for step, count in enumerate(pairs) if step}
        for key, count in (counts | {("distance", "no path"): math.comb(size, 2) - pairs.sum()}).items():
            found[key] = found.get(key, 0) + count
    closed, open_, everyone = found["triads", "triangle"], found["triads", "two_star"], np.concatenate(degrees)
    found["triads", "clustering"] = ratio(closed, closed + open_)
    return found | {("degree", "mean"): everyone.mean(), ("degree", "sd"): everyone.std()}


def predictive_fit(schools: Sequence[School], by_model: dict[str, Simulations]) -> pd.DataFrame:
    rows = [
        _features(schools, networks)
        for each in [[[school.links for school in schools]], *by_model.values()]
        for networks in each
    ]
    keys = sorted(
        {key: None for row in rows for key in row},
        key=lambda key: (key[0] != "triads", key[0], int(key[1]) if key[1].isdecimal() else math.inf),
    )
    observed, *simulated = np.array([[row.get(key, 0) for key in keys] for row in rows], float)
    labels = pd.DataFrame(keys, columns=["statistic", "level"]).assign(observed=observed)
    parts = np.split(np.array(simulated), len(by_model))
    return pd.concat(
        [labels.assign(model=model, **spread_of(part)) for model, part in zip(by_model, parts, strict=True)],
        ignore_index=True,
    )


def link_rates(
    schools: Sequence[School], kinds: list[Array], levels: list[str], by_scenario: dict[str, Simulations]
) -> pd.DataFrame:
    """By the two ends' levels, which are those observed. Differences are from the first scenario."""
    upper = np.triu_indices(len(levels))

    def tally(networks: list[Array]) -> Array:
        ends = np.sort(np.concatenate([kind[links] for kind, links in zip(kinds, networks, strict=True)]), axis=1)
        cells = np.bincount(ends[ends[:, 0] >= 0] @ [len(levels), 1], minlength=len(levels) ** 2).reshape(
            len(levels), -1
        )
        return np.append(cells[upper] if len(levels) > 1 else [], len(ends))

    pairs = tally([np.argwhere(np.triu(school.states != UNOBSERVED)) for school in schools])
    names = [f"{levels[a]} with {levels[b]}" for a, b in zip(*upper, strict=True)][: len(pairs) - 1]
    per_pair = 1 / np.where(pairs > 0, pairs, np.nan)
    labels = pd.DataFrame(
        {
            "pair_type": [*names, "all"],
            "pairs": pairs.astype(int),
            "observed": tally([school.links for school in schools]) * per_pair,
        }
    )
    rates = {
        scenario: np.array([tally(networks) for networks in each]) * per_pair for scenario, each in by_scenario.items()
    }
    first, tables = next(iter(rates.values())), []
    for scenario, own in rates.items():
        differences = {f"change_{name}": values for name, values in spread_of(own - first).items()}
        tables.append(labels.assign(scenario=scenario, **spread_of(own), **differences))
    return pd.concat(tables, ignore_index=True)
