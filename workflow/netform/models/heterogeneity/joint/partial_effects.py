"""The sum over dyads of each term's partial effect Δ_ij, with its bias and its variance given these agents.

For a term that is 0 or 1, Δ is p with the term at 1 less p with it at 0. For any other, it is β·v. Write Δ′ and Δ″ for
its derivatives in the index. By the delta method, the variance of ΣΔ has a part from the effects and a part from β̂:

    g'M⁻¹g + b'I⁻¹b,    where g_i = Σ_j Δ′_ij, and b = ∂ΣΔ/∂β with the effects kept at their maximum.

With r = M⁻¹g, the noise in the effects biases ΣΔ by ½ Σ_i [Σ_j (Δ″_ij − v_ij (1 − 2p_ij)(r_i + r_j)) / Σ_j v_ij]. M is
defined in `agent_effects`, and I in `bias`. The slow twin is `joint_mle` in tests/reference/fixed_effects.py.

With reciprocity, p is the probability of an arc given its reverse as observed, so Δ leaves out what comes of the link
being returned.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.models.heterogeneity.blocks import Block, row_sums
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
from netform.models.heterogeneity.joint.bias import skew, skew_sums, sum_over_agents
from netform.models.heterogeneity.reciprocal.bias import influence, own_variances, skew_of
from netform.models.heterogeneity.reciprocal.effects import ReciprocalEffects
from netform.models.heterogeneity.reciprocal.pairs import IN, OUT

_LARGEST_COEFFICIENT = 30  # a separated term's is capped, so that its exponential stays finite


@dataclass(frozen=True)
class PartialEffectSums:
    """Of one network."""

    total: Array  # [term]: ΣΔ
    variance_from_effects: Array  # [term]: g'M⁻¹g
    through_effects: Array  # [effect, term]: r
    bias: Array  # [term]: from the noise in the effects, at the true β
    slopes: Array  # [term, coefficient]: b


@dataclass(frozen=True)
class _OfPairs:
    """One term's partial effect in a block. Arrays are [row, partner]."""

    effect: Array  # Δ
    slope: Array  # Δ′
    curvature: Array  # Δ″
    own_slope: float  # Σ ∂Δ/∂β, in the term's own coefficient


def partial_effect_sums(network: AgentEffects, binary: Array) -> PartialEffectSums:
    """At the network's current β and effects. `binary[term]` says which terms are 0 or 1."""
    effects, g, curvatures, slopes_at_given_effects = network.gather(
        lambda block, _side, _rows: _sums_by_row(block, network.beta, binary)
    )
    r = network.solve(g)
    if isinstance(network, ReciprocalEffects):
        bias = _bias_with_reciprocity(network, binary, curvatures, r)
    else:
        _, skew_of_r = skew_sums(network, r)
        bias = sum_over_agents(network, curvatures - skew_of_r) / 2
    return PartialEffectSums(
        total=effects.sum(axis=0) / 2,  # every dyad is in two rows
        variance_from_effects=(g * r).sum(axis=0),
        through_effects=r,
        bias=bias,
        slopes=slopes_at_given_effects.sum(axis=0) / 2 - g.T @ network.projection,
    )


def _bias_with_reciprocity(network: ReciprocalEffects, binary: Array, curvatures: Array, r: Array) -> Array:
    """The same two parts, with J_i and the skew of reciprocal/bias.py.

    There is a third. Δ′_ij depends on D_ji, and so is correlated with the noise that its pair puts in the effects.
    """
    inverse = own_variances(network)
    variance_of_effects = np.concatenate([inverse[OUT, OUT], inverse[IN, IN]])

    def through_own_noise(block: Block, side: int, rows: slice) -> tuple[Array]:
        noise = influence(network, inverse, side, rows)
        return (np.array([[(pairs.slope * noise).sum() for pairs in _of_each_term(block, network.beta, binary)]]),)

    (by_block,) = network.gather(through_own_noise)
    return (variance_of_effects @ curvatures - skew_of(network).of_effects @ r) / 2 + by_block.sum(axis=0)


def _of_each_term(block: Block, beta: Array, binary: Array) -> Iterator[_OfPairs]:
    skewness = skew(block)
    for term, coefficient in enumerate(beta):
        of_term = _from_zero_to_one if binary[term] else _per_unit
        yield of_term(block, skewness, term, coefficient)


def _sums_by_row(block: Block, beta: Array, binary: Array) -> tuple[Array, ...]:
    """[row, term]: the sums of Δ, Δ′ and Δ″. Then [1, term, coefficient]: the whole block's sum of ∂Δ/∂β."""
    effect, slope, curvature = np.empty((3, len(block.w), len(beta)))
    in_beta = np.empty((len(beta), len(beta)))
    for term, pairs in enumerate(_of_each_term(block, beta, binary)):
        effect[:, term] = pairs.effect.sum(axis=1)
        slope[:, term] = pairs.slope.sum(axis=1)
        curvature[:, term] = pairs.curvature.sum(axis=1)
        in_beta[term] = row_sums(pairs.slope, block.w).sum(axis=0)  # another coefficient acts only through the index
        in_beta[term, term] = pairs.own_slope
    return effect, slope, curvature, in_beta[None]


def _per_unit(block: Block, skewness: Array, term: int, coefficient: float) -> _OfPairs:
    v = block.variance
    slope = coefficient * skewness
    own_slope = v.sum() + (slope * block.w[:, term]).sum()
    return _OfPairs(coefficient * v, slope, coefficient * (v * (1 - 6 * v)), own_slope)


def _from_zero_to_one(block: Block, skewness: Array, term: int, coefficient: float) -> _OfPairs:
    """From the observed p, and the p that the pair would have with the term flipped."""
    p, v = block.probability, block.variance
    is_one = block.w[:, term] == 1
    capped = np.clip(coefficient, -_LARGEST_COEFFICIENT, _LARGEST_COEFFICIENT)
    odds_ratio = np.where(is_one, np.exp(-capped), np.exp(capped))
    flipped_p = p * odds_ratio / (1 - p + p * odds_ratio)
    flipped_v = flipped_p * (1 - flipped_p)
    sign = np.where(is_one, 1.0, -1.0)  # makes each difference "at 1, less at 0"
    return _OfPairs(
        effect=sign * (p - flipped_p),
        slope=sign * (v - flipped_v),
        curvature=sign * (skewness - flipped_v * (1 - 2 * flipped_p)),
        own_slope=np.where(is_one, v, flipped_v).sum(),
    )
