"""The correction for the bias that comes of estimating an effect for every agent.

With v = p(1 − p), W̃ the residual of the v-weighted regression of W on the agents, and I = Σ v W̃W̃', the corrected
estimate is

    β̂ + ½ I⁻¹ Σ_i [Σ_j v_ij (1 − 2p_ij) W̃_ij / Σ_j v_ij].

Graham's (2018) slides do not give their formula. This one is the usual expansion for many effects, and
docs/heterogeneity.md shows how it does in simulations. Raw W in place of W̃ reproduces the slides' corrected figures,
and fails in sparse networks. The slow twin is `joint_mle` in tests/reference/fixed_effects.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.models.heterogeneity.blocks import Block, row_sums
from netform.models.heterogeneity.joint.agent_effects import AgentEffects

_PREDICTED_PERFECTLY = 1e-6  # an agent whose Σ_j v_ij is below this has no outcome left to add bias


@dataclass(frozen=True)
class Corrections:
    """What is added to β̂."""

    proper: Array
    with_raw_w: Array  # only to replicate the slides


def corrections(networks: Sequence[AgentEffects], inverse_information: Array) -> Corrections:
    with_w_tilde = np.zeros(len(inverse_information))
    with_w = np.zeros(len(inverse_information))
    for network in networks:
        of_w, of_projection = skew_sums(network, network.projection)
        with_w_tilde += sum_over_agents(network, of_w - of_projection)
        with_w += sum_over_agents(network, of_w)
    return Corrections(with_w_tilde @ inverse_information / 2, with_w @ inverse_information / 2)


def skew(block: Block) -> Array:
    """v(1 − 2p): the second derivative of p in the index."""
    return block.variance * (1 - 2 * block.probability)


def skew_sums(network: AgentEffects, vectors: Array) -> tuple[Array, Array]:
    """For each effect i: Σ_j v(1 − 2p) W_ij, and Σ_j v(1 − 2p)(vectors_i + vectors_j)."""
    partners = network.of_partners(vectors)

    def of_block(block: Block, side: int, _: slice) -> tuple[Array, ...]:
        weights = skew(block)
        return row_sums(weights, block.w), weights.sum(axis=1), row_sums(weights, partners[side])

    of_w, total_weight, of_partners = network.gather(of_block)
    return of_w, total_weight[:, None] * vectors + of_partners


def sum_over_agents(network: AgentEffects, sums: Array) -> Array:
    """Σ_i [sums_i / Σ_j v_ij]."""
    informed = network.row_variance > _PREDICTED_PERFECTLY
    return (sums[informed] / network.row_variance[informed, None]).sum(axis=0)
