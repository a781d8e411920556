"""One network's tetrad logit criterion, by whichever of three exact routes is cheapest.

Each route hands out tasks whose results add up. The split depends on the network alone, so the sums are the same on any
number of threads. `meat` turns the sum of the `scores` tasks into Σ P_d P_d'.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from netform.base.lanes import LANES, aligned_zeros
from netform.base.limits import require_memory
from netform.models.fitting.newton import Sums, expit, logit_sums
from netform.models.heterogeneity.tetrads import rectangles as tetrad_rectangles
from netform.models.heterogeneity.tetrads import streamed as tetrad_kernels
from netform.models.terms.dyads import LINK, LISTED, NO_LINK, Sample, dense, transposed
from netform.networks.network import Array


def _anchor_sets(size: int, arcs: int, most: int = 512) -> list[Array]:
    tasks = min(int(arcs * (arcs + 12 * size) / 2e6) + 1, size // 4, most)
    return [np.arange(task, size, tasks) for task in range(tasks)]


def _symmetric(lower: Array) -> Array:
    return lower + lower.T - np.diag(lower.diagonal())


def _newton_sums(add_terms: Callable[..., None], terms: int) -> Sums:
    add_terms(*(sums := (aligned_zeros(terms, LANES), *aligned_zeros(2, terms, terms, LANES))))
    gradient, squares, cross = (each.sum(axis=-1) for each in sums)
    return Sums(gradient, _symmetric(squares) + cross + cross.T, squares.diagonal())


def _products(scores: Array, directed: bool) -> Array:
    flat = scores.reshape(len(scores), -1)
    return flat @ flat.T / (1 if directed else 2)


class Streamed:
    """For any network: stores nothing for each dyad."""

    def __init__(self, sample: Sample) -> None:
        degrees = sample.count(LINK)
        connected = np.flatnonzero(degrees + sample.count(LINK, by_receiver=True))
        dyads = sample.select(connected[np.argsort(-degrees[connected], kind="stable")]).dyads
        hub_bytes = 8.0 * tetrad_kernels.ROW * (len(dyads.kinds) + 5) * degrees.max(initial=0)
        require_memory(hub_bytes, "the tetrad logit's largest hub", "Use fewer terms.")
        self._arcs, self._directed = tetrad_kernels.arcs_of(dyads), sample.directed
        self._network = dyads, transposed(dyads) if sample.directed else dyads, self._arcs, sample.directed
        self._anchors = _anchor_sets(len(connected), int(degrees.sum()))

    def sums(self, beta: Array) -> list[Callable[[], Sums]]:
        def task(anchors: Array) -> Sums:
            scratch = tetrad_kernels.scratch_for(self._arcs, anchors)
            return _newton_sums(partial(tetrad_kernels.newton_sums, *self._network, anchors, beta, scratch), len(beta))

        return [partial(task, anchors) for anchors in self._anchors]

    def scores(self, beta: Array) -> list[Callable[[], Array]]:
        def task(anchors: Array) -> Array:
            scratch, terms = tetrad_kernels.scratch_for(self._arcs, anchors), len(beta)
            by_friend, products = aligned_zeros(len(scratch.work), terms, LANES), np.zeros((terms, terms))
            row = np.zeros((terms, len(self._arcs.starts) + LANES))
            tetrad_kernels.score_products(*self._network, anchors, beta, scratch, by_friend, row, products)
            return products

        return [partial(task, anchors) for anchors in self._anchors]

    def meat(self, products: Array) -> Array:
        return _symmetric(products) / (1 if self._directed else 2)


class Rectangular:
    """For small, dense networks."""

    def __init__(self, sample: Sample) -> None:
        self._network, self._size = (*dense(sample.dyads), sample.directed), sample.size
        self._arcs = int(sample.count(LINK).sum())

    def sums(self, beta: Array) -> list[Callable[[], Sums]]:
        def task(anchors: Array) -> Sums:
            scratch = tetrad_rectangles.scratch_for(self._size, len(beta))
            return _newton_sums(
                partial(tetrad_rectangles.newton_sums, *self._network, anchors, beta, scratch), len(beta)
            )

        return [partial(task, anchors) for anchors in _anchor_sets(self._size, self._arcs, 16)]

    def scores(self, beta: Array) -> list[Callable[[], Array]]:
        def task(anchors: Array) -> Array:
            scratch, scores = (
                tetrad_rectangles.scratch_for(self._size, len(beta)),
                np.zeros((len(beta), self._size, self._size)),
            )
            tetrad_rectangles.dyad_scores(*self._network, anchors, beta, scratch, scores)
            return scores

        return [partial(task, anchors) for anchors in _anchor_sets(self._size, self._arcs, 8)]

    def meat(self, scores: Array) -> Array:
        directed = self._network[2]
        return _products(scores if directed else (scores + scores.transpose(0, 2, 1)) / 2, directed)


class Patterned:
    """With few types of agent there are few distinct terms: matrix products count each once, for a tiny weighted logit.

    Patterns are indexed by the types of i, l, j and k.
    """

    def __init__(self, sample: Sample, types: Array) -> None:
        order = np.argsort(types, kind="stable")
        self._directed, self._types = sample.directed, types[order]
        self._starts = np.searchsorted(self._types, np.arange(types.max() + 2))
        self._blocks = [slice(start, stop) for start, stop in zip(self._starts, self._starts[1:], strict=False)]
        w, states = dense(sample.dyads)
        states, examples = states[order][:, order], order[self._starts[:-1]]
        self._linked, self._unlinked = (states == LINK).astype(float), (states == NO_LINK).astype(float)
        # alone[t, i, l]: friends of i, of type t, that l is not linked to.
        self._alone = np.stack([self._linked[:, block] @ self._unlinked[:, block].T for block in self._blocks])
        counts = [
            [np.einsum("til,uli->tu", self._alone[:, a, b], self._alone[:, b, a]) for b in self._blocks]
            for a in self._blocks
        ]
        self._weights = np.ravel(counts) / (2 if sample.directed else 4)
        w = w[examples][:, :, examples].transpose(0, 2, 1)
        halves = w[:, None] - w[None, :]
        friend, arc = halves[:, :, :, None], -halves[:, :, None, :]
        self._x, self._gross = ((values).reshape(-1, w.shape[2]) for values in (friend + arc, friend**2 + arc**2))

    def sums(self, beta: Array) -> list[Callable[[], Sums]]:
        return [partial(logit_sums, self._x, self._weights, beta, self._gross)]

    def scores(self, beta: Array) -> list[Callable[[], Array]]:
        return [partial(self._scores, beta)]

    def meat(self, scores: Array) -> Array:
        return _products(scores, self._directed)

    def _scores(self, beta: Array) -> Array:
        pattern_scores = (self._x.T * expit(-self._x @ beta)).reshape(len(beta), *[len(self._blocks)] * 4)
        scores = np.zeros((len(beta), *self._linked.shape))
        by_friend_type = np.empty_like(self._alone)
        for term_scores, patterns in zip(scores, pattern_scores, strict=True):
            for a, rows in enumerate(self._blocks):
                for b, others in enumerate(self._blocks):
                    by_friend_type[:, rows, others] = np.einsum(
                        "tu,uli->til", patterns[a, b], self._alone[:, others, rows]
                    )
            for block, summed, alone in zip(self._blocks, by_friend_type, self._alone, strict=True):
                linked, unlinked = self._linked[:, block], self._unlinked[:, block]
                term_scores[:, block] += linked * (summed @ unlinked) + unlinked * (summed.T @ linked)
                if not self._directed:
                    term_scores += alone * summed
        return scores


Criterion = Streamed | Rectangular | Patterned


def criterion_of(sample: Sample) -> Criterion:
    dyads, size = sample.dyads, sample.size
    terms, arcs = len(dyads.kinds), int((dyads.states == LINK).sum())
    if size**2 * terms <= 2e7 and not (dyads.kinds == LISTED).any():
        types = np.unique(dyads.node_values, axis=1, return_inverse=True)[1].ravel()
        kinds = types.max(initial=0) + 1
        # Rough nanoseconds for each route.
        patterned = size**3 * (terms + 1) / 8 + 2 * (size * kinds) ** 2 * (terms + 1) + 3e4 * kinds**2 * terms
        if kinds <= 8 and patterned < 3 * arcs**2 + 40 * size * arcs:
            return Patterned(sample, types)
    return Rectangular(sample) if arcs > 20 * size and size**2 * terms <= 2e6 else Streamed(sample)
