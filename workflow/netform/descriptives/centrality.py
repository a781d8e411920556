"""Whose outcome moves the most others': social multiplier centrality (Graham 2014), and Katz–Bonacich beside it."""

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.networks.network import Network


def _column_sums_of_inverse(matrix: sparse.csr_array) -> Array:
    """Of `I − matrix`."""
    system, ones = sparse.csr_array(sparse.eye_array(matrix.shape[0]) - matrix.T), np.ones(matrix.shape[0])
    solution, failed = linalg.bicgstab(system, ones, rtol=1e-13, maxiter=2000)
    return linalg.spsolve(system, ones) if failed or np.abs(system @ solution - 1).max() > 1e-8 else solution


def social_multiplier(network: Network, beta: float) -> Array:
    """Column sums of `(I − βG)⁻¹`, where G averages over each agent's friends, and is zero for one who has none."""
    adjacency = network.adjacency()
    return _column_sums_of_inverse(sparse.diags_array(beta / np.maximum(adjacency.sum(axis=1), 1)) @ adjacency)


def katz_bonacich(network: Network, beta: float, decay: float | None) -> tuple[Array, float]:
    """Walks that end at each agent, each step weighted by a decay; by default β over the largest eigenvalue."""
    symmetric, largest = network.adjacency(symmetric=True).astype(float), 1.0
    if len(network.links) and network.size <= 300:
        largest = np.linalg.eigvalsh(symmetric.toarray())[-1]
    elif len(network.links):
        largest = linalg.eigsh(symmetric, 1, which="LA", v0=np.ones(network.size), tol=1e-10)[0][0]
    if decay is not None and decay * largest >= 1:
        raise NetformError(
            f"`katz_decay` must be below {1 / largest:.4g} in group {network.group!r}, or walks add up without end."
        )
    decay = beta / largest if decay is None else decay
    return _column_sums_of_inverse(decay * network.adjacency()), float(decay)
