"""Whose outcome moves the most others': social multiplier centrality, and Katz–Bonacich beside it.

The slow twins are `social_multiplier` and `katz_bonacich` in tests/reference/descriptives.py, which invert the matrix.
"""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import linalg

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.descriptives.settings import Describe
from netform.networks.network import Network
from netform.networks.panel import Panel

# Rules of thumb for the linear algebra.
_MOST_NODES_FOR_A_DENSE_MATRIX = 300
_EIGENVALUE_TOLERANCE = 1e-10
_SOLVER_TOLERANCE = 1e-13
_MOST_ITERATIONS = 2000
_LARGEST_RESIDUAL = 1e-8  # that an iterative solution may leave in any equation


def centrality_table(panel: Panel, period: int, settings: Describe) -> pd.DataFrame:
    """A row for each node that is present. Somebody must be."""
    tables = []
    for whole in panel.networks(period):
        network = whole.restricted(whole.present)
        if network.size == 0:
            continue
        decay = katz_decay(network, settings.beta, settings.katz_decay)
        columns = {
            "group": network.group,
            "wave": network.wave,
            "node": panel.ids(network.group, np.flatnonzero(whole.present)),
            "degree": _links_received(network),
            "social_multiplier": social_multiplier(network, settings.beta),
            "katz_bonacich": katz_bonacich(network, decay),
            "katz_decay": decay,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def social_multiplier(network: Network, beta: float) -> Array:
    """SMC(β) = ι'(I − βG)⁻¹ (Graham 2014, section 1, after equation 8), where G_ij = D_ij / Σ_k D_ik.

    The survey's G is undefined for an agent who has no friends. Here that row is zero.
    """
    d = network.adjacency()
    degrees = np.maximum(d.sum(axis=1), 1)
    beta_g = sparse.diags_array(beta / degrees) @ d
    return _column_sums_of_inverse(beta_g)


def katz_bonacich(network: Network, decay: float) -> Array:
    """ι'(I − φD)⁻¹: the walks that end at each agent, each step weighted by the decay φ.

    The survey names this measure, and gives no formula for it.
    """
    return _column_sums_of_inverse(decay * network.adjacency())


def katz_decay(network: Network, beta: float, chosen: float | None) -> float:
    """φ: the chosen one, or else β over the largest eigenvalue of the undirected network."""
    largest = _largest_eigenvalue(network) if len(network.links) else 1.0
    if chosen is None:
        return beta / largest
    if chosen * largest >= 1:
        raise NetformError(
            f"`katz_decay` must be below {1 / largest:.4g} in group {network.group!r}, or walks add up without end."
        )
    return chosen


def _largest_eigenvalue(network: Network) -> float:
    d = network.adjacency(symmetric=True).astype(float)
    if network.size <= _MOST_NODES_FOR_A_DENSE_MATRIX:
        return float(np.linalg.eigvalsh(d.toarray()).max())
    start = np.ones(network.size)  # the default start is random
    eigenvalues, _ = linalg.eigsh(d, k=1, which="LA", v0=start, tol=_EIGENVALUE_TOLERANCE)
    return float(eigenvalues.max())


def _column_sums_of_inverse(matrix: sparse.csr_array) -> Array:
    """ι'(I − M)⁻¹, as the solution of (I − M')c = ι. A direct solver, which is slower, steps in if iteration fails."""
    size, _ = matrix.shape
    system = sparse.csr_array(sparse.eye_array(size) - matrix.T)
    ones = np.ones(size)
    solution, failed = linalg.bicgstab(system, ones, rtol=_SOLVER_TOLERANCE, maxiter=_MOST_ITERATIONS)
    if failed or np.abs(system @ solution - ones).max() > _LARGEST_RESIDUAL:
        return linalg.spsolve(system, ones)
    return solution


def _links_received(network: Network) -> Array:
    if network.directed:
        _, receivers = network.links.T
        return np.bincount(receivers, minlength=network.size)
    return np.bincount(network.links.ravel(), minlength=network.size)
