"""The tables of degrees, components, distances, triads and tetrads. Each has rows for every group and wave."""

import math
from collections.abc import Sequence

import pandas as pd

from netform.descriptives.structure import Structure
from netform.descriptives.summary import TRIADS, ratio
from netform.descriptives.tetrad_census import IDENTIFYING


def degree_table(networks: Sequence[Structure]) -> pd.DataFrame:
    rows = []
    for network in networks:
        for kind, nodes_by_degree in network.nodes_by_degree.items():
            for degree, nodes in nodes_by_degree.items():
                rows.append((network.group, network.wave, kind, degree, nodes))
    return pd.DataFrame(rows, columns=["group", "wave", "kind", "degree", "nodes"])


def component_table(networks: Sequence[Structure]) -> pd.DataFrame:
    rows = []
    for network in networks:
        for size, components in network.components_by_size.items():
            rows.append((network.group, network.wave, size, components))
    return pd.DataFrame(rows, columns=["group", "wave", "size", "components"])


def distance_table(networks: Sequence[Structure]) -> pd.DataFrame:
    """As in Graham (2014, Table 1). The share is of all pairs, connected or not."""
    rows = []
    for network in networks:
        all_pairs = math.comb(network.size, 2)
        for distance, pairs in enumerate(network.pairs_by_distance[1:], start=1):
            rows.append((network.group, network.wave, distance, pairs, pairs / all_pairs))
    return pd.DataFrame(rows, columns=["group", "wave", "distance", "pairs", "share"])


def triad_table(networks: Sequence[Structure]) -> pd.DataFrame:
    """As in Graham (2014, Table 2). `random_share` is expected if all pairs link independently, at the density."""
    rows = []
    for network in networks:
        density = ratio(network.linked_pairs, math.comb(network.size, 2))
        for links, name in enumerate(TRIADS):
            shape = name.removeprefix("triads_")
            count = network.summary[name]
            share = ratio(count, math.comb(network.size, 3))
            random_share = math.comb(3, links) * density**links * (1 - density) ** (3 - links)
            rows.append((network.group, network.wave, shape, float(count), share, random_share))
    return pd.DataFrame(rows, columns=["group", "wave", "shape", "count", "share", "random_share"])


def tetrad_table(networks: Sequence[Structure]) -> pd.DataFrame:
    rows = []
    for network in networks:
        for shape, count in network.tetrads_by_shape.items():
            share = ratio(count, math.comb(network.size, 4))
            rows.append((network.group, network.wave, shape, float(count), share, shape in IDENTIFYING))
    return pd.DataFrame(rows, columns=["group", "wave", "shape", "count", "share", "identifying"])
