"""The term `reciprocity`: whether the link is returned, D_ji."""

from dataclasses import replace

import numpy as np

from netform.models.terms.dyads import ALTER, EGO, LISTED
from netform.models.terms.samples import Column, PairValues
from netform.networks.network import Network, no_nodes, pair_keys


def reverse_link(network: Network) -> Column:
    return Column(LISTED, np.ones(len(network.links)), network.links[:, ::-1], default=0.0, is_reciprocity=True)


def observed_both_ways(network: Network) -> Network:
    """The network, less the arcs whose reverse is unobserved.

    No arc from a non-respondent is observed, so none to one is of use. That makes it as good as absent.
    """
    unobserved = np.unique(np.concatenate([network.unobserved, network.unobserved[:, ::-1]]), axis=0)
    return replace(
        network,
        absent=np.flatnonzero(~network.responded),
        nonrespondents=no_nodes(),
        unobserved=unobserved[network.responded[unobserved].all(axis=1)],
    )


def every_link_is_returned(network: Network) -> bool:
    reverse = network.links[:, ::-1]
    return bool(np.isin(pair_keys(reverse, network.size), pair_keys(network.links, network.size)).all())


def is_reverse_link(column: Column, network: Network) -> bool:
    """Whether a dyad column equals D_ji wherever both are known."""
    assert column.pairs is not None
    size = network.size
    reverse = column.pairs[:, ::-1]
    is_returned = np.isin(pair_keys(reverse, size), pair_keys(network.links, size))
    is_known = network.observed(reverse) & ~np.isnan(column.values)
    if (column.values != is_returned)[is_known].any():
        return False
    if np.isnan(column.default):
        return True
    return bool(column.default == 0 and is_returned.sum() == len(network.links))  # every link's reverse is listed


def is_symmetric(column: Column, network: Network) -> bool:
    """Whether W_ij = W_ji wherever both are known and the pair is observed."""
    if column.pairs is None:
        return column.kind not in (EGO, ALTER)
    pairs = column.pairs[network.observed(column.pairs)]
    values = PairValues(column, network)
    return not (np.abs(values.at(pairs) - values.at(pairs[:, ::-1])) > 0).any()
