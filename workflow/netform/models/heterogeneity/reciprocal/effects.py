"""The agents' effects under the four-state likelihood of `pairs`.

It is an exponential family. A pair's sufficient statistics are W_ij·D_ij + W_ji·D_ji for β, Z_ij·D_ij·D_ji for ρ, and
D_ij for A_i and for B_j. So a score is a statistic less its mean, and an information is a covariance of two. With
v_ij = Var D_ij and c_ij = Cov(D_ij, D_ji), the effects' information M has

    M[A_i, A_i] = Σ_j v_ij      M[A_i, B_j] = v_ij      M[A_i, A_j] = M[B_i, B_j] = c_ij
    M[B_i, B_i] = Σ_j v_ji      M[A_i, B_i] = Σ_j c_ij

The rest of the fit is that of `AgentEffects`. The slow twin is `four_state_mle` in tests/reference/reciprocity.py.
"""

from collections.abc import Callable

import numpy as np

from netform.base.arrays import Array
from netform.models.heterogeneity.blocks import row_sums
from netform.models.heterogeneity.joint.agent_effects import AgentEffects, Derivatives
from netform.models.heterogeneity.reciprocal.pairs import IN, OUT, Pairs, pairs_of
from netform.models.terms.dyads import ANOTHER_TERM, KIND, Dyads
from netform.models.terms.samples import Sample

WEIGHTS_A_PAIR = 3  # v_ij, v_ji and c_ij
_PAIRS_A_BLOCK = 20_000  # so that a block's many arrays stay in the processor's cache


class ReciprocalEffects(AgentEffects):
    """`gather` still gives blocks of arcs, whose probabilities are those given the reverse link."""

    def __init__(self, sample: Sample, threads: int, store_weights: bool) -> None:
        super().__init__(sample, threads, store_weights=False)
        assert sample.reciprocity is not None
        self.of_rho = np.array([sample.reciprocity, *sample.times_reciprocity])  # the terms
        self._sides_with_z = [_without_reverse_link(side.dyads) for side in self.sides]
        self._pair_weights = np.empty((WEIGHTS_A_PAIR, sample.size, sample.size)) if store_weights else None
        self.row_covariance = np.zeros(sample.size)  # [agent]: Σ_j c_ij

    def pairs(self, rows: slice) -> Pairs:
        """At the current β and effects."""
        return pairs_of(self._sides_with_z, rows, self.beta, self.of_rho, self.values.reshape(2, -1))

    def gather_pairs(self, work: Callable[[Pairs, slice], tuple[Array, ...]]) -> list[Array]:
        """Call `work(pairs, rows)` on every block, and join the results by row. Every pair is in two rows."""
        results = self.sides[0].over_rows(lambda rows: work(self.pairs(rows), rows), self.threads, _PAIRS_A_BLOCK)
        return [np.concatenate(parts) for parts in zip(*results, strict=True)]

    def log_likelihood(self) -> float:
        def of_block(pairs: Pairs, _: slice) -> tuple[Array]:
            return (np.log(np.take_along_axis(pairs.chances, pairs.observed[None], axis=0)[0]).sum(axis=1),)

        return float(self.gather_pairs(of_block)[0].sum() / 2)

    def influences(self, c: Array, a: Array, rows: slice) -> Array:
        """Of the whole pair: those of its two arcs, and that of their both being there."""
        pairs = self.pairs(rows)
        residual = pairs.deviations(pairs.observed)
        as_sender, as_receiver = np.split(a, 2)
        return (
            residual.of_out[:, None] * (c.T @ pairs.w[OUT] + as_sender[rows, :, None] + as_receiver.T)
            + residual.of_in[:, None] * (c.T @ pairs.w[IN] + as_receiver[rows, :, None] + as_sender.T)
            + residual.of_both[:, None] * (c[self.of_rho].T @ pairs.z)
        )

    def _derivatives(self) -> Derivatives:
        def of_block(pairs: Pairs, rows: slice) -> tuple[Array, ...]:
            if self._pair_weights is not None:
                self._pair_weights[:, rows] = _weights_of(pairs)
            residual = pairs.deviations(pairs.observed)
            beta_scores = row_sums(residual.of_out, pairs.w[OUT])
            beta_scores[:, self.of_rho] = row_sums(residual.of_both, pairs.z) / 2
            return (
                np.column_stack([pairs.variance.of_out.sum(axis=1), pairs.variance.of_in.sum(axis=1)]),
                pairs.covariance.sum(axis=1),
                np.column_stack([residual.of_out.sum(axis=1), residual.of_in.sum(axis=1)]),
                self._cross_information(pairs),
                beta_scores,
                self._beta_information(pairs)[None],
            )

        variance, self.row_covariance, effect_scores, cross, beta_scores, information = self.gather_pairs(of_block)
        self.row_variance = _senders_then_receivers(variance)
        return Derivatives(
            effect_scores=_senders_then_receivers(effect_scores),
            cross_information=_senders_then_receivers(cross),
            beta_score=beta_scores.sum(axis=0),
            beta_information=information.sum(axis=0),
        )

    def _cross_information(self, pairs: Pairs) -> Array:
        """[row, OUT or IN, term]: the covariance of each term's statistic with i's out-degree, and its in-degree."""
        w_out, w_in = pairs.w
        with_out = row_sums(pairs.variance.of_out, w_out) + row_sums(pairs.covariance, w_in)
        with_in = row_sums(pairs.covariance, w_out) + row_sums(pairs.variance.of_in, w_in)
        cross = np.stack([with_out, with_in], axis=1)
        for arc in (OUT, IN):
            cross[:, arc, self.of_rho] = row_sums(pairs.covariance_with_both[arc], pairs.z)
        return cross

    def _beta_information(self, pairs: Pairs) -> Array:
        """These rows' part of the covariance of the terms' statistics. The rows j add the pairs' other halves."""
        w_out, w_in = pairs.w
        weighted = pairs.variance.of_out[:, None] * w_out + pairs.covariance[:, None] * w_in
        information = _products(w_out, weighted)
        with_rho = _products(pairs.covariance_with_both[OUT][:, None] * pairs.z, w_out)
        with_rho[:, self.of_rho] = _products(pairs.variance.of_both[:, None] * pairs.z, pairs.z) / 2
        information[self.of_rho] = with_rho
        information[:, self.of_rho] = with_rho.T
        return (information + information.T) / 2

    def _times_weights(self, vectors: Array) -> Array:
        """M, less its diagonal, times `vectors[effect, column]`."""
        a, b = np.split(vectors, 2)
        b_of_partners, a_of_partners = self.of_partners(vectors)

        def products(weights: Array) -> tuple[Array, Array]:
            v_out, v_in, c = weights
            for_senders = row_sums(v_out, b_of_partners) + row_sums(c, a_of_partners)
            for_receivers = row_sums(v_in, a_of_partners) + row_sums(c, b_of_partners)
            return for_senders, for_receivers

        if self._pair_weights is None:
            for_senders, for_receivers = self.gather_pairs(lambda pairs, _: products(_weights_of(pairs)))
        else:
            for_senders, for_receivers = products(self._pair_weights)
        own = self.row_covariance[:, None]
        return np.concatenate([for_senders + own * b, for_receivers + own * a])


def _without_reverse_link(dyads: Dyads) -> Dyads:
    """Each interaction with `reciprocity` is left with its other factors."""
    return dyads._replace(further=dyads.further[dyads.further[:, KIND] != ANOTHER_TERM])


def _products(left: Array, right: Array) -> Array:
    """[k, m]: the sum over rows and partners of left[row, k, partner]·right[row, m, partner]."""
    return np.matmul(left, right.transpose(0, 2, 1)).sum(axis=0)


def _weights_of(pairs: Pairs) -> Array:
    return np.stack([pairs.variance.of_out, pairs.variance.of_in, pairs.covariance])


def _senders_then_receivers(by_agent: Array) -> Array:
    """From [agent, OUT or IN, ...] to [effect, ...]."""
    return np.concatenate([by_agent[:, OUT], by_agent[:, IN]])
