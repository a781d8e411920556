"""The basic statistics of one network (Graham 2014, section 1).

With T0 to T3 the counts of triads that have 0 to 3 links, and D_i+ = Σ_j D_ij the degree of i:

    density      = Σ_{i<j} D_ij / C(N, 2)                      equation 2
    transitivity = 3·T3 / (T2 + 3·T3)                          the "transitivity index", after equation 14

The survey also gives the density and the degrees' variance in terms of the triads. Both are misprinted: equation 14 is
twice too large, and the last term of equation 15 has the wrong sign. Neither is used here.

The census's slow twin is `triad_census` in tests/reference/descriptives.py. The tests compare the rest with igraph.
"""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.networks.adjacency import component_labels, triangles, undirected_links
from netform.networks.network import Network

TRIADS = ("triads_empty", "triads_one_edge", "triads_two_star", "triads_triangle")  # the columns of T0 to T3


class TriadCensus(NamedTuple):
    empty: int
    one_edge: int
    two_star: int
    triangle: int

    @property
    def transitivity(self) -> float:
        return ratio(3 * self.triangle, self.two_star + 3 * self.triangle)


def summarise(network: Network) -> dict[str, float]:
    """The first columns of summary.parquet, among the nodes that are present.

    Density is over the observed pairs, and the rest count the links that were seen. If links are directed, degrees are
    out-degrees, and triads and components ignore direction.
    """
    network = network.restricted(network.present)
    size = network.size
    links = undirected_links(network)
    if network.directed:
        senders, _ = network.links.T
        degrees = np.bincount(senders, minlength=size)
        pairs = size * (size - 1)
    else:
        degrees = np.bincount(links.ravel(), minlength=size)
        pairs = math.comb(size, 2)
    observed_links = int(network.observed(network.links).sum())
    census = triad_census(size, links)
    return {
        "nodes": size,
        "links": len(network.links),
        "density": ratio(observed_links, network.observed_pairs()),
        "mean_degree": ratio(int(degrees.sum()), size),
        "sd_degree": standard_deviation(degrees),
        "transitivity": census.transitivity,
        "giant_share": giant_share(size, component_sizes(size, links)),
        **dict(zip(TRIADS, census, strict=True)),
        "nonrespondents": len(network.nonrespondents),
        "unobserved_pairs": pairs - network.observed_pairs(),
    }


def triad_census(size: int, links: Array) -> TriadCensus:
    """Equations 11 to 13, without powers of D. Only the triangles need counting; the degrees give the rest."""
    degrees = np.bincount(links.ravel(), minlength=size)
    triangle = triangles(degrees, links)
    # Two links meet at an agent in Σ_i C(D_i+, 2) ways: once in a two-star, and three times in a triangle.
    two_star = int(degrees @ (degrees - 1)) // 2 - 3 * triangle
    # Each link is in N − 2 triads, so T1 + 2·T2 + 3·T3 = (N − 2)·links.
    one_edge = len(links) * (size - 2) - 2 * two_star - 3 * triangle
    empty = math.comb(size, 3) - one_edge - two_star - triangle
    return TriadCensus(empty, one_edge, two_star, triangle)


def component_sizes(size: int, links: Array) -> Array:
    nodes_by_label = np.bincount(component_labels(size, links))
    return nodes_by_label[nodes_by_label > 0]


def giant_share(size: int, components: Array) -> float:
    """The share of nodes in the largest component, from the components' sizes."""
    return ratio(int(components.max(initial=0)), size)


def standard_deviation(values: Array) -> float:
    """It divides by N, not by N − 1."""
    return float(values.std()) if len(values) else math.nan


def ratio(part: float, whole: float) -> float:
    """NaN if the whole is zero."""
    return part / whole if whole else math.nan
