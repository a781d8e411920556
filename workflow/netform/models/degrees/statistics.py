"""The statistics f(D) that can be compared across graphs with the same degrees."""

from collections.abc import Sequence

import numpy as np

from netform.base.arrays import Array
from netform.descriptives.distances import distances
from netform.descriptives.summary import component_sizes, giant_share, ratio, triad_census


def statistics_of(size: int, links: Array, names: Sequence[str]) -> list[float]:
    """In the order of the names. Each is computed only if it is wanted, since this runs for every graph drawn."""
    wanted = set(names)
    found: dict[str, float] = {}
    if wanted & {"transitivity", "triangles"}:
        census = triad_census(size, links)
        found["transitivity"] = census.transitivity
        found["triangles"] = census.triangle
    if wanted & {"mean_distance", "harmonic_distance", "diameter"}:
        found |= distances(size, links).statistics()
    if wanted & {"components", "giant_share"}:
        components = component_sizes(size, links)
        found["components"] = len(components)
        found["giant_share"] = giant_share(size, components)
    if "assortativity" in wanted:
        found["assortativity"] = _assortativity(size, links)
    return [float(found[name]) for name in names]


def _assortativity(size: int, links: Array) -> float:
    """The correlation between the degrees of a link's two ends, with each link taken in both directions.

    It is not in the survey. The tests' twin is networkx's `degree_assortativity_coefficient`.
    """
    degrees = np.bincount(links.ravel(), minlength=size)
    ends = degrees[links].astype(float)  # [link, end]
    centred = ends - ratio(ends.sum(), ends.size)
    return ratio(2 * centred.prod(axis=1).sum(), (centred**2).sum())
