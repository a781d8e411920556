"""The route for networks with few types of agent. `logit` defines the notation.

A cycle's x then depends only on its *pattern*: the types a, b, t and u of its agents i, l, j and k. Matrix products
count the cycles of each pattern once, and the criterion becomes a tiny weighted logit.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.logit import expit, log_likelihood, logit_sums
from netform.models.fitting.newton import Sums
from netform.models.heterogeneity.tetrads.criterion import Sharing, meat_of
from netform.models.terms.dyads import LINK, NO_LINK, dense
from netform.models.terms.samples import Sample


class Patterned:
    """A `Criterion`. Agents are sorted by type, so that each type is a block of rows and of columns."""

    def __init__(self, sample: Sample, types: Array) -> None:
        self._directed = sample.directed
        order = np.argsort(types, kind="stable")
        starts = np.searchsorted(types[order], np.arange(types.max() + 2))
        self._blocks = [slice(start, stop) for start, stop in pairwise(starts)]

        w, states = dense(sample.dyads)
        states = states[order][:, order]
        self._linked = (states == LINK).astype(float)
        self._unlinked = (states == NO_LINK).astype(float)
        # [t, i, l]: the agents of type t whom i is linked to and l is not.
        self._own_friends = np.stack([self._linked[:, t] @ self._unlinked[:, t].T for t in self._blocks])
        self._counts = self._cycles_by_pattern()

        one_of_each_type = order[starts[:-1]]
        w = w[one_of_each_type][:, :, one_of_each_type].transpose(0, 2, 1)  # [a, t, term]
        difference = w[:, None] - w[None, :]  # [a, b, t, term]: W_at − W_bt
        j_half = difference[:, :, :, None]  # W_ij − W_lj
        k_half = -difference[:, :, None, :]  # W_lk − W_ik
        terms = w.shape[2]
        self._x = (j_half + k_half).reshape(-1, terms)  # [pattern, term]
        self._squares = (j_half**2 + k_half**2).reshape(-1, terms)

    def _cycles_by_pattern(self) -> Array:
        """Given i and l, any friend j of i alone makes a cycle with any friend k of l alone."""
        own = self._own_friends
        counts = [[np.einsum("til,uli->tu", own[:, a, b], own[:, b, a]) for b in self._blocks] for a in self._blocks]
        times_counted = 2 if self._directed else 4  # once for each of its agents who can be i
        return np.ravel(counts) / times_counted

    def derivative_tasks(self, beta: Array) -> list[Callable[[], Sums]]:
        return [partial(logit_sums, self._x, self._counts, beta, self._squares)]

    def own_square_tasks(self, beta: Array) -> list[Callable[[], Array]]:
        return [partial(self._own_squares, beta)]

    def criterion_tasks(self, beta: Array) -> list[Callable[[], float]]:
        return [partial(log_likelihood, self._x, self._counts, beta)]

    def score_tasks(self, beta: Array, sharing: Sharing) -> list[Callable[[], Array]]:
        return [partial(self._dyad_scores, beta, sharing)]

    def meat(self, total: Array, sharing: Sharing) -> Array:
        return meat_of(total, self._directed, sharing)

    def _own_squares(self, beta: Array) -> Array:
        scores = self._x.T * expit(-self._x @ beta)  # [term, pattern]
        return (scores * self._counts) @ scores.T

    def _dyad_scores(self, beta: Array, sharing: Sharing) -> Array:
        """[term, i, j]: P_ij."""
        types = len(self._blocks)
        by_pattern = (self._x.T * expit(-self._x @ beta)).reshape(len(beta), types, types, types, types)
        return np.stack([self._dyad_scores_of_a_term(scores, sharing) for scores in by_pattern])

    def _dyad_scores_of_a_term(self, by_pattern: Array, sharing: Sharing) -> Array:
        """From `by_pattern[a, b, t, u]`, the score of one cycle."""
        # [t, i, l]: the sum over k of the scores of the cycles with i, l, and one given j of type t.
        over_k = np.empty_like(self._own_friends)
        for a, rows in enumerate(self._blocks):
            for b, others in enumerate(self._blocks):
                over_k[:, rows, others] = np.einsum("tu,uli->til", by_pattern[a, b], self._own_friends[:, others, rows])
        scores = np.zeros_like(self._linked)
        for t, block in enumerate(self._blocks):
            linked = self._linked[:, block]
            unlinked = self._unlinked[:, block]
            as_the_link_ij = linked * (over_k[t] @ unlinked)
            as_the_gap_lj = unlinked * (over_k[t].T @ linked)
            scores[:, block] += as_the_link_ij + as_the_gap_lj
            if sharing.diagonals:
                scores += self._own_friends[t] * over_k[t]  # as the pair il
        return scores
