"""Statistics of graphs drawn uniformly from those with given degrees."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.limits import require_memory
from netform.descriptives.distances import distances
from netform.descriptives.summary import ratio, triad_census
from netform.models.degrees.samplers import importance_draws, swap_draws
from netform.models.degrees.settings import GivenDegrees
from netform.networks.adjacency import component_labels

_USABLE_SHARE = 0.2  # of the draws, below which the weights have collapsed
_IMPORTANCE_WORK = 5e9  # nodes × links × draws


def statistics_of(size: int, links: Array, names: Sequence[str]) -> list[float]:
    found: dict[str, float] = {}
    if {"transitivity", "triangles"} & set(names):
        *_, two_stars, triangles = triad_census(size, links)
        found |= {"triangles": triangles, "transitivity": ratio(3 * triangles, two_stars + 3 * triangles)}
    if {"mean_distance", "harmonic_distance", "diameter"} & set(names):
        found |= distances(size, links).statistics()
    if {"components", "giant_share"} & set(names):
        sizes = np.bincount(component_labels(size, links))
        found |= {"components": int(np.count_nonzero(sizes)), "giant_share": ratio(sizes.max(initial=0), size)}
    if "assortativity" in names:
        ends = np.bincount(links.ravel(), minlength=size)[links].astype(float)
        ends -= ends.sum() / max(ends.size, 1)
        found["assortativity"] = ratio(2 * ends.prod(axis=1).sum(), (ends**2).sum())
    return [float(found[name]) for name in names]


@dataclass(frozen=True)
class Draws:
    values: Array  # [draw, statistic]
    log_weights: Array
    sampler: str

    @property
    def weights(self) -> Array:
        weights = np.exp(self.log_weights - self.log_weights.max())
        return weights / weights.sum()

    @property
    def effective_size(self) -> float:
        return float(1 / (self.weights @ self.weights))

    @property
    def collapsed(self) -> bool:
        return self.effective_size < _USABLE_SHARE * len(self.values)

    def moments(self) -> tuple[Array, Array]:
        centred = self.values - self.values[0]
        mean = self.weights @ centred
        return self.values[0] + mean, np.sqrt(self.weights @ (centred - mean) ** 2)

    def graph_count(self) -> dict[str, float]:
        """From the importance weights: how many graphs have these degrees."""
        count = len(self.log_weights)
        return {
            "log10_graphs": float(np.logaddexp.reduce(self.log_weights) - math.log(count)) / math.log(10),
            "relative_error": math.sqrt(max(count / self.effective_size - 1, 0) / count),
            "effective_draws": self.effective_size,
        }

    def frame(self, names: Sequence[str]) -> pd.DataFrame:
        return pd.DataFrame(self.values, columns=list(names)).assign(weight=self.weights)


def _gather(size: int, graphs: Iterable[tuple[Array, float]], names: Sequence[str], sampler: str) -> Draws:
    rows = np.array([[*statistics_of(size, links, names), log_weight] for links, log_weight in graphs])
    return Draws(rows[:, :-1], rows[:, -1], sampler)


def draw_null(
    size: int, links: Array, settings: GivenDegrees, sampler: str, rng: np.random.Generator, position: int | None
) -> tuple[Draws, dict[str, Any]]:
    """The draws, and what the importance sampler found if it ran.

    With a `position`, `links` is the observed graph, and the chain is run both ways from it so that it sits at that
    place among the draws. That makes the p-value valid however slowly the chain mixes (Besag and Clifford 1989).
    """
    require_memory(100.0 * settings.draws * len(settings.statistics), f"{settings.draws:,} draws", "Lower `draws`.")
    facts: dict[str, Any] = {}
    if sampler == "importance" or (sampler == "auto" and size * len(links) * settings.draws <= _IMPORTANCE_WORK):
        degrees = np.bincount(links.ravel(), minlength=size)
        draws = _gather(size, importance_draws(degrees, settings.draws, rng), settings.statistics, "importance")
        facts = {"importance": draws.graph_count()}
        if sampler == "importance" or not draws.collapsed:
            return draws, facts
    runs = [(settings.draws, 20)] if position is None else [(position, 0), (settings.draws - position, 0)]
    graphs = chain.from_iterable(swap_draws(size, links, count, rng, burn_in) for count, burn_in in runs)
    return _gather(size, graphs, settings.statistics, "swaps"), facts


def sampler_warnings(draws: Draws) -> list[str]:
    warning = (
        f"The importance weights have collapsed to {draws.effective_size:.0f} effective draws; use the swaps sampler."
    )
    return [warning] * draws.collapsed
