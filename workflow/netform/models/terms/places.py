"""The pairs whose two agents have the same coordinates, found without visiting all the others."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.limits import require_memory
from netform.expressions.values import holds
from netform.models.terms.subsample import Subsample
from netform.networks.network import Network

_NOWHERE = -1
_BYTES_A_PAIR = 100  # a rough allowance


def pairs_in_one_place(columns: Sequence[str], subsample: Subsample, period: int) -> int:
    """Among those that are observed and selected."""
    panel = subsample.panel
    places = panel.attributes(period)[list(columns)].assign(group=panel.nodes["group"]).dropna()
    if not places.duplicated().any():
        return 0
    place_of = np.full(len(panel.nodes), _NOWHERE)
    place_of[places.index], _ = pd.MultiIndex.from_frame(places).factorize()
    total = 0
    for network in map(subsample.among_agents, panel.networks(period)):
        own = place_of[panel.groups[network.group]]
        count = _count(network, own)
        if count and subsample.pair_condition:
            require_memory(_BYTES_A_PAIR * count, f"checking {count:,} pairs in one place", "Leave the logarithm out.")
            count = int(holds(subsample.pair_condition.in_network(network).at(_listed(network, own))).sum())
        total += count
    return total


def _count(network: Network, places: Array) -> int:
    sends, receives = network.responded & (places != _NOWHERE), network.valid_targets & (places != _NOWHERE)
    receivers_there = pd.Series(receives).groupby(places).transform("sum").to_numpy()
    ordered_pairs = int((receivers_there - receives)[sends].sum())  # with anyone but the node itself
    of_source, of_target = places[network.unobserved].T
    unobserved = int(((of_source == of_target) & (of_source != _NOWHERE)).sum())
    return (ordered_pairs if network.directed else ordered_pairs // 2) - unobserved


def _listed(network: Network, places: Array) -> Array:
    nodes = pd.DataFrame({"node": np.arange(network.size), "place": places})
    senders, receivers = (nodes[role & (places != _NOWHERE)] for role in (network.responded, network.valid_targets))
    pairs = senders.merge(receivers, on="place")[["node_x", "node_y"]].to_numpy()
    pairs = pairs[pairs[:, 0] != pairs[:, 1] if network.directed else pairs[:, 0] < pairs[:, 1]]
    return pairs[network.observed(pairs)]
