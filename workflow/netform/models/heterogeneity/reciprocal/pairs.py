"""The four states of a pair in a directed network (Holland and Leinhardt 1981), a block of rows at a time.

With u_ij = W_ij'β + A_i + B_j, and ρ the coefficient of `reciprocity`, the states have these weights:

    neither    i → j only    j → i only    both
    1          exp(u_ij)     exp(u_ji)     exp(u_ij + u_ji + ρ)

With interactions, ρ stands for Z_ij'ρ, where Z has a 1 and the terms that `reciprocity` multiplies; Z_ij = Z_ji.
So, given D_ji, the arc ij follows a logit with the index u_ij + ρ·D_ji. An arc that is not in the sample, because it
lacks a covariate or one of its effects is infinite, is held at its observed value, and its reverse follows that logit.

From row i's side, *out* is the arc ij and *in* is the arc ji. The slow twin is `four_state_mle` in
tests/reference/reciprocity.py.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import vector_kernel
from netform.base.odds import fill_odds
from netform.models.terms.dyads import LINK, UNOBSERVED, Dyads, fill_row

# A state's number is D_ij + 2·D_ji.
NEITHER, OUT_ONLY, IN_ONLY, BOTH = range(4)
OUT, IN = range(2)
_LARGEST_RHO = 50.0  # so that the weight of both arcs stays finite


class Statistics(NamedTuple):
    """A value [row, partner] for each of a pair's three sufficient statistics."""

    of_out: Array  # D_ij
    of_in: Array  # D_ji
    of_both: Array  # D_ij·D_ji


@dataclass(frozen=True)
class Pairs:
    """Moments are written as sums of the states' chances, since 1 − p would lose its digits near certainty."""

    w: Array  # [OUT or IN, row, term, partner]: W_ij and W_ji, with zero for the terms of ρ
    z: Array  # [row, term of ρ, partner]
    chances: Array  # [state, row, partner]
    observed: Array  # [row, partner]: the state

    @cached_property
    def mean(self) -> Statistics:
        _, out_only, in_only, both = self.chances
        return Statistics(out_only + both, in_only + both, both)

    @cached_property
    def one_less_mean(self) -> Statistics:
        neither, out_only, in_only, _ = self.chances
        return Statistics(neither + in_only, neither + out_only, neither + out_only + in_only)

    @cached_property
    def variance(self) -> Statistics:
        return Statistics(*(p * q for p, q in zip(self.mean, self.one_less_mean, strict=True)))

    @cached_property
    def covariance(self) -> Array:
        """c = Cov(D_ij, D_ji)."""
        neither, out_only, in_only, both = self.chances
        return neither * both - out_only * in_only

    @cached_property
    def covariance_with_both(self) -> tuple[Array, Array]:
        """Of D_ij, and of D_ji, with their product."""
        return self.mean.of_both * self.one_less_mean.of_out, self.mean.of_both * self.one_less_mean.of_in

    def deviations(self, state: Array | int) -> Statistics:
        """The statistics in a state, less their means. In the observed state, these are the residuals."""
        has_out = (state == OUT_ONLY) | (state == BOTH)
        has_in = (state == IN_ONLY) | (state == BOTH)
        return Statistics(
            of_out=np.where(has_out, self.one_less_mean.of_out, -self.mean.of_out),
            of_in=np.where(has_in, self.one_less_mean.of_in, -self.mean.of_in),
            of_both=np.where(state == BOTH, self.one_less_mean.of_both, -self.mean.of_both),
        )


def pairs_of(sides: list[Dyads], rows: slice, beta: Array, of_rho: Array, effects: Array) -> Pairs:
    """`effects` has a row of A and a row of B, and `beta[of_rho]` is ρ, with `reciprocity` itself first.

    In `sides`, its interactions are Z alone.
    """
    count = rows.stop - rows.start
    size = effects.shape[1]
    pairs = Pairs(
        w=np.empty((2, count, len(beta), size)),
        z=np.ones((count, len(of_rho), size)),
        chances=np.empty((4, count, size)),
        observed=np.empty((count, size), np.int8),
    )
    by_sender, by_receiver = sides
    _fill(by_sender, by_receiver, rows.start, beta, of_rho, effects, pairs.w, pairs.z, pairs.chances, pairs.observed)
    return pairs


@vector_kernel
def _fill(
    by_sender: Dyads,
    by_receiver: Dyads,
    first_row: int,
    beta: Array,
    of_rho: Array,
    effects: Array,
    w: Array,
    z: Array,
    chances: Array,
    observed: Array,
) -> None:
    rows, size = observed.shape
    states = np.empty((2, size), np.int8)  # [OUT or IN, partner], as are the next three
    links = np.empty((2, size))
    if_absent = np.empty((2, size))  # the arc's factor in the weight of a state that lacks it
    if_present = np.empty((2, size))
    index = np.empty(size)
    no_mask = np.ones(size)
    if_both = np.empty(size)
    reciprocity = of_rho[0]
    for row in range(rows):
        i = first_row + row
        fill_row(by_sender, i, 0, size, w[OUT, row], states[OUT])
        fill_row(by_receiver, i, 0, size, w[IN, row], states[IN])

        # An arc that is not in the sample is known from its reverse's covariate.
        for arc, reverse in ((OUT, IN), (IN, OUT)):
            for j in range(size):
                if states[arc, j] != UNOBSERVED:
                    links[arc, j] = states[arc, j] == LINK
                elif states[reverse, j] != UNOBSERVED:
                    links[arc, j] = w[reverse, row, reciprocity, j]
                else:
                    links[arc, j] = 0.0

        index[:] = 0.0
        for place, term in enumerate(of_rho):
            for j in range(size):
                if term != reciprocity:
                    z[row, place, j] = w[OUT if states[OUT, j] != UNOBSERVED else IN, row, term, j]
                index[j] += beta[term] * z[row, place, j]
                w[OUT, row, term, j] = w[IN, row, term, j] = 0.0
        for j in range(size):
            index[j] = min(max(index[j], -_LARGEST_RHO), _LARGEST_RHO)
        fill_odds(index, no_mask, if_both, size)

        for arc, reverse in ((OUT, IN), (IN, OUT)):
            for j in range(size):
                index[j] = effects[arc, i] + effects[reverse, j]  # A_i + B_j, and then B_i + A_j
            for term in range(len(beta)):
                for j in range(size):
                    index[j] += beta[term] * w[arc, row, term, j]
            fill_odds(index, no_mask, if_present[arc], size)
            for j in range(size):
                if states[arc, j] == UNOBSERVED:
                    if_present[arc, j] = links[arc, j]
                    if_absent[arc, j] = 1 - links[arc, j]
                else:
                    if_absent[arc, j] = 1.0

        for j in range(size):
            neither = if_absent[OUT, j] * if_absent[IN, j]
            out_only = if_present[OUT, j] * if_absent[IN, j]
            in_only = if_absent[OUT, j] * if_present[IN, j]
            both = if_present[OUT, j] * if_present[IN, j] * if_both[j]
            total = neither + out_only + in_only + both
            chances[NEITHER, row, j] = neither / total
            chances[OUT_ONLY, row, j] = out_only / total
            chances[IN_ONLY, row, j] = in_only / total
            chances[BOTH, row, j] = both / total
            observed[row, j] = links[OUT, j] + 2 * links[IN, j]
