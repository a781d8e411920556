"""One network's observed pairs, described without listing them, so that nothing is of size N²."""

from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.networks.network import Network


@dataclass(frozen=True)
class ObservedPairs:
    """They are the ordered pairs of a sender and another node that is a receiver, less those in `unobserved`.

    So an undirected pair is there twice, as ij and as ji.
    """

    rows: slice  # the network's nodes among the panel's
    is_sender: Array  # [node]
    is_receiver: Array  # [node]; every sender is one, unless there are two modes
    unobserved: Array  # [pair]: (i, j)
    links: Array  # [link]: (i, j), among the observed pairs


def observed_pairs_of(network: Network, rows: range) -> ObservedPairs:
    links = network.links[network.observed(network.links)]
    unobserved = network.unobserved
    if not network.directed:
        links = _in_both_directions(links)
        unobserved = _in_both_directions(unobserved)
    return ObservedPairs(slice(rows.start, rows.stop), network.responded, network.valid_targets, unobserved, links)


def _in_both_directions(pairs: Array) -> Array:
    return np.concatenate([pairs, pairs[:, ::-1]])
