"""The bias that comes of estimating two effects for every agent, under the four-state likelihood of `pairs`.

Let z_ij = (D_ij, D_ji), less its mean. The noise in agent i's two effects is about J_i⁻¹ Σ_j z_ij, where J_i is their
own 2 × 2 block of M in `effects`. It moves the expected score of any parameter, whose statistic is t, by −½ times

    skew(t) = Σ_i Σ_j E[(t_ij − E t_ij) · z_ij' J_i⁻¹ z_ij].

The corrected estimate is β̂ + ½ I⁻¹ skew(t̃), where t̃ is β's statistic less its projection on the effects'. At ρ = 0 this
is the formula in joint/bias.py. The expansion is ours. The slow twin is `four_state_mle` in
tests/reference/reciprocity.py.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.models.heterogeneity.blocks import row_sums
from netform.models.heterogeneity.joint.agent_effects import PREDICTED_PERFECTLY
from netform.models.heterogeneity.reciprocal.effects import ReciprocalEffects
from netform.models.heterogeneity.reciprocal.pairs import IN, OUT, Pairs


class Skew(NamedTuple):
    of_terms: Array  # [term]
    of_effects: Array  # [effect]


def own_variances(network: ReciprocalEffects) -> Array:
    """[OUT or IN, OUT or IN, agent]: J_i⁻¹, which is zero for an effect that has no outcome left to add bias."""
    as_sender, as_receiver = np.split(network.row_variance, 2)
    own = np.array([[as_sender, network.row_covariance], [network.row_covariance, as_receiver]]).transpose(2, 0, 1)
    values, vectors = np.linalg.eigh(own)
    inverse_values = np.divide(1, values, out=np.zeros_like(values), where=values > PREDICTED_PERFECTLY)
    return np.einsum("iak,ik,ibk->abi", vectors, inverse_values, vectors)


def skew_of(network: ReciprocalEffects) -> Skew:
    inverse = own_variances(network)[..., None]  # alike for all of a row's partners

    def of_block(pairs: Pairs, rows: slice) -> tuple[Array, ...]:
        own = inverse[:, :, rows]
        of_out, of_in, of_both = np.zeros((3, *pairs.observed.shape))
        for state, chance in enumerate(pairs.chances):
            z = pairs.deviations(state)
            leverage = own[OUT, OUT] * z.of_out**2 + 2 * own[OUT, IN] * z.of_out * z.of_in + own[IN, IN] * z.of_in**2
            of_out += chance * leverage * z.of_out
            of_in += chance * leverage * z.of_in
            of_both += chance * leverage * z.of_both

        of_terms = row_sums(of_out, pairs.w[OUT]) + row_sums(of_in, pairs.w[IN])
        of_terms[:, network.of_rho] = row_sums(of_both, pairs.z)
        # D_ij is the statistic of A_i and of B_j, and D_ji that of B_i and of A_j.
        of_effects = np.stack([of_in.sum(axis=0), of_out.sum(axis=0)])
        of_effects[:, rows] += [of_out.sum(axis=1), of_in.sum(axis=1)]
        return of_terms, of_effects.reshape(1, -1)

    of_terms, of_effects = network.gather_pairs(of_block)
    return Skew(of_terms.sum(axis=0), of_effects.sum(axis=0))


def influence(network: ReciprocalEffects, inverse: Array, side: int, rows: slice) -> Array:
    """[row, partner]: each pair's part in the noise of i's effect on one side, from `inverse` = J_i⁻¹."""
    pairs = network.pairs(rows)
    z = pairs.deviations(pairs.observed)
    return inverse[side, OUT, rows, None] * z.of_out + inverse[side, IN, rows, None] * z.of_in
