"""One row of statistics for each group and wave."""

import math
from typing import Any

import numpy as np

from netform.base.arrays import Array
from netform.networks.adjacency import component_labels, triangles, undirected_links
from netform.networks.network import Network

TRIADS = ("triads_empty", "triads_one_edge", "triads_two_star", "triads_triangle")


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


def triad_census(size: int, links: Array) -> tuple[int, int, int, int]:
    """Triads with 0 to 3 links. Only the triangles need counting; the degrees give the rest."""
    degrees = np.bincount(links.ravel(), minlength=size)
    closed = triangles(degrees, links)
    two_stars = int(degrees @ (degrees - 1)) // 2 - 3 * closed
    one_edge = len(links) * (size - 2) - 2 * two_stars - 3 * closed
    return math.comb(size, 3) - one_edge - two_stars - closed, one_edge, two_stars, closed


def summarise(network: Network) -> dict[str, Any]:
    network = network.restricted(network.present)
    size, links = network.size, undirected_links(network)
    degrees = np.bincount(network.links[:, 0] if network.directed else links.ravel(), minlength=size)
    census = triad_census(size, links)
    pairs = size * (size - 1) // (1 if network.directed else 2)
    return {
        "nodes": size,
        "links": len(network.links),
        "density": ratio(int(network.observed(network.links).sum()), network.observed_pairs()),
        "mean_degree": ratio(int(degrees.sum()), size),
        "sd_degree": float(degrees.std()) if size else math.nan,
        "transitivity": ratio(3 * census[3], census[2] + 3 * census[3]),
        "giant_share": ratio(int(np.bincount(component_labels(size, links)).max(initial=0)), size),
        **dict(zip(TRIADS, census, strict=True)),
        "nonrespondents": len(network.nonrespondents),
        "unobserved_pairs": pairs - network.observed_pairs(),
    }
