"""Everything that is measured on one network's links, among the nodes that are present."""

from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.descriptives.distances import distances
from netform.descriptives.settings import Describe
from netform.descriptives.summary import ratio, standard_deviation, summarise
from netform.descriptives.tetrad_census import identifying_share, tetrad_census
from netform.descriptives.two_modes import degrees_by_mode, summarise_two_modes
from netform.networks.adjacency import undirected_links
from netform.networks.network import Network, Wave

# How many sources are sampled where distances are not exact. These are rules of thumb.
_SOURCES_TIMES_NODES = 10_000_000  # which the time is about proportional to
_FEWEST_SOURCES = 16
_MOST_SOURCES = 1000


@dataclass(frozen=True)
class Structure:
    """All but the degrees and the summary ignore direction."""

    group: str
    wave: Wave
    size: int
    linked_pairs: int
    summary: dict[str, float]  # its row of summary.parquet
    nodes_by_degree: dict[str, dict[int, int]]  # for the kind "all", or for "out" and "in", or each mode
    components_by_size: dict[int, int]
    pairs_by_distance: Array
    tetrads_by_shape: dict[str, int]  # empty if the census was left out


def structure_of(network: Network, settings: Describe, threads: int = 1) -> Structure:
    network = network.restricted(network.present)
    size = network.size
    links = undirected_links(network)
    degrees = _degrees_by_kind(network)
    sampled = None if settings.wants_exact_distances(size) else _sources_to_sample(size)
    paths = distances(size, links, threads, sampled)
    components_by_size = _tally(paths.component_sizes)
    two_mode = network.sources is not None
    tetrads = tetrad_census(size, links) if settings.wants_tetrad_census(len(links)) and not two_mode else {}

    summary = summarise_two_modes(network, settings.tetrad_census) if two_mode else summarise(network)
    summary |= paths.statistics()
    summary["isolates"] = components_by_size.get(1, 0)
    summary["distance_sources"] = size if paths.sources is None else paths.sources
    if not two_mode:
        summary["identifying_share"] = identifying_share(tetrads)
    if network.directed and not two_mode:
        summary["sd_in_degree"] = standard_deviation(degrees["in"])
        summary["reciprocity"] = _reciprocity(network)
    return Structure(
        group=network.group,
        wave=network.wave,
        size=size,
        linked_pairs=len(links),
        summary=summary,
        nodes_by_degree={kind: _tally(own) for kind, own in degrees.items()},
        components_by_size=components_by_size,
        pairs_by_distance=paths.pairs,
        tetrads_by_shape=tetrads,
    )


def _degrees_by_kind(network: Network) -> dict[str, Array]:
    if network.sources is not None:
        return degrees_by_mode(network)
    if not network.directed:
        return {"all": np.bincount(network.links.ravel(), minlength=network.size)}
    senders, receivers = network.links.T
    return {"out": np.bincount(senders, minlength=network.size), "in": np.bincount(receivers, minlength=network.size)}


def _sources_to_sample(size: int) -> int:
    affordable = _SOURCES_TIMES_NODES // max(size, 1)
    return max(_FEWEST_SOURCES, min(affordable, _MOST_SOURCES))


def _reciprocity(network: Network) -> float:
    """Σ g_ij·g_ji / Σ g_ij, over the pairs observed in both directions. It is not in the survey."""
    reversed_arcs = network.links[:, ::-1]
    arcs = network.links[network.observed(network.links) & network.observed(reversed_arcs)]
    linked_pairs = len(undirected_links(Network(network.size, arcs, directed=True)))
    mutual_pairs = len(arcs) - linked_pairs  # since each of them has two arcs
    return ratio(2 * mutual_pairs, len(arcs))


def _tally(values: Array) -> dict[int, int]:
    """How often each value occurs, from the least."""
    distinct, counts = np.unique(values, return_counts=True)
    return dict(zip(distinct.tolist(), counts.tolist(), strict=True))
