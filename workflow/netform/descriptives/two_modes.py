"""The basic statistics of a two-mode network. They are not in the survey.

It has no triangles. Their place is taken by the four-cycles, in which two sources have two targets in common:

    clustering = 4 · four-cycles / paths of three links        (Robins and Alexander 2004)

That is the share of such paths whose ends are linked too. The slow twin is `clustering` in tests/reference/two_mode.py.
"""

import math

import numpy as np

from netform.base.arrays import Array
from netform.descriptives.summary import component_sizes, giant_share, ratio, standard_deviation
from netform.descriptives.tetrad_census import four_cycles
from netform.networks.catalogue import MODES
from netform.networks.network import Network

_MOST_STEPS = 2e9  # of the search for four-cycles, unless it is asked for; some seconds


def degrees_by_mode(network: Network) -> dict[str, Array]:
    degrees = np.bincount(network.links.ravel(), minlength=network.size)
    return dict(zip(MODES, (degrees[~network.is_target], degrees[network.is_target]), strict=True))


def summarise_two_modes(network: Network, with_cycles: bool | None) -> dict[str, float]:
    """The first columns of summary.parquet, for a network whose nodes are all present."""
    size, links = network.size, network.links
    by_mode = degrees_by_mode(network)
    summary: dict[str, float] = {"nodes": size}
    summary |= {f"{mode}s": len(degrees) for mode, degrees in by_mode.items()}
    summary["links"] = len(links)
    summary["density"] = ratio(int(network.observed(links).sum()), network.observed_pairs())
    for mode, degrees in by_mode.items():
        summary[f"mean_{mode}_degree"] = ratio(len(links), len(degrees))
        summary[f"sd_{mode}_degree"] = standard_deviation(degrees)
    return summary | {
        "clustering": _clustering(size, links, with_cycles),
        "giant_share": giant_share(size, component_sizes(size, links)),
        "nonrespondents": len(network.nonrespondents),
        "unobserved_pairs": network.all_pairs() - network.observed_pairs(),
    }


def _clustering(size: int, links: Array, is_wanted: bool | None) -> float:
    degree_i, degree_j = np.bincount(links.ravel(), minlength=size)[links].T.astype(float)
    if is_wanted is None:
        is_wanted = bool(np.minimum(degree_i, degree_j).sum() <= _MOST_STEPS)
    if not is_wanted:
        return math.nan
    paths = float((degree_i - 1) @ (degree_j - 1))  # by their middle link
    return ratio(4 * four_cycles(size, links), paths)
