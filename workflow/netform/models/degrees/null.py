"""The null distribution: graphs drawn uniformly from those with given degrees, by whichever sampler suits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.base.limits import require_memory
from netform.models.degrees.draws import Draws, GraphCount
from netform.models.degrees.importance import importance_draws
from netform.models.degrees.settings import GivenDegrees, Sampler
from netform.models.degrees.statistics import statistics_of
from netform.models.degrees.swaps import swap_draws

# Rules of thumb.
_MOST_IMPORTANCE_WORK = 5e9  # nodes × links × draws, past which `auto` does not try the importance sampler
_BURN_IN = 20  # draws, for a chain that does not start from an observed graph
_BYTES_A_VALUE = 100.0


@dataclass(frozen=True)
class Null:
    draws: Draws
    graph_count: GraphCount | None  # if the importance sampler ran, even if its draws were set aside


@dataclass(frozen=True)
class SamplerFacts:
    """The part of fit.json that says how the graphs were drawn."""

    sampler: Sampler
    effective_draws: float
    importance: GraphCount | None = None


def draw_null(
    size: int, links: Array, settings: GivenDegrees, rng: np.random.Generator, position: int | None = None
) -> Null:
    """Of the graphs with the degrees of `links`. If that graph was observed, `position` is its place in the chain."""
    values = settings.draws * len(settings.statistics)
    require_memory(_BYTES_A_VALUE * values, f"{settings.draws:,} draws", "Lower `draws`.")

    is_affordable = size * len(links) * settings.draws <= _MOST_IMPORTANCE_WORK
    graph_count = None
    if settings.sampler == "importance" or (settings.sampler == "auto" and is_affordable):
        draws = _by_importance(size, links, settings, rng)
        graph_count = draws.graph_count()
        if settings.sampler == "importance" or not draws.collapsed:
            return Null(draws, graph_count)
    return Null(_by_swaps(size, links, settings, rng, position), graph_count)


def _by_importance(size: int, links: Array, settings: GivenDegrees, rng: np.random.Generator) -> Draws:
    degrees = np.bincount(links.ravel(), minlength=size)
    values = []
    log_weights = []
    for graph, log_weight in importance_draws(degrees, settings.draws, rng):
        values.append(statistics_of(size, graph, settings.statistics))
        log_weights.append(log_weight)
    return Draws(np.array(values), np.array(log_weights), "importance")


def _by_swaps(size: int, links: Array, settings: GivenDegrees, rng: np.random.Generator, position: int | None) -> Draws:
    if position is None:
        graphs = swap_draws(size, links, settings.draws, rng, burn_in=_BURN_IN)
    else:
        graphs = _both_ways(size, links, before=position, after=settings.draws - position, rng=rng)
    values = [statistics_of(size, graph, settings.statistics) for graph in graphs]
    return Draws(np.array(values), np.zeros(len(values)), "swaps")


def _both_ways(size: int, observed: Array, before: int, after: int, rng: np.random.Generator) -> Iterator[Array]:
    """The chain is run backwards and forwards from the observed graph. It is reversible, so both runs are alike.

    If the observed graph's place among the draws is random, the p-value is valid however slowly the chain mixes (Besag
    and Clifford 1989).
    """
    yield from swap_draws(size, observed, before, rng)
    yield from swap_draws(size, observed, after, rng)
