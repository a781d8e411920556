"""The terms that come from the wave before."""

import numpy as np

from netform.base.limits import require_memory
from netform.models.terms.dyads import LISTED
from netform.models.terms.samples import Column
from netform.networks.network import Network

_BYTES_PER_PAIR = 100  # a rough allowance for a listed pair and the copies made on its way into a sample


def lagged_link(previous: Network) -> Column:
    """D_ij in the wave before."""
    return Column(LISTED, np.ones(len(previous.links)), previous.links, default=0.0)


def lagged_shared_friends(previous: Network) -> Column:
    """R_ij = Σ_k D_ik·D_kj in the wave before. If directed, it counts the paths from i through k to j."""
    from scipy import sparse  # slow to import, and no other term needs it

    adjacency = previous.adjacency()
    paths = float(adjacency.sum(axis=0).astype(float) @ adjacency.sum(axis=1))
    most_pairs = min(paths, previous.size**2)
    require_memory(_BYTES_PER_PAIR * most_pairs, "lag(shared_friends)", "Leave the term out, or the largest hubs.")
    shared = adjacency @ adjacency
    shared = sparse.coo_array(shared if previous.directed else sparse.triu(shared))
    off_diagonal = shared.row != shared.col
    pairs = np.column_stack(shared.coords)[off_diagonal]
    return Column(LISTED, shared.data[off_diagonal].astype(float), pairs, default=0.0)
