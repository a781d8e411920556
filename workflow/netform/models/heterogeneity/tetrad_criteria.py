"""One network's tetrad logit criterion, by whichever route is cheaper. Both are exact."""

from collections.abc import Callable
from functools import partial

import numpy as np

from netform.limits import require_memory
from netform.models.dyads import LINK, LISTED, NO_LINK, Sample, dense, transposed
from netform.models.heterogeneity.tetrad_kernels import TILE, arcs_of, newton_sums, score_products
from netform.models.newton import Sums, expit, logit_sums
from netform.network import Array

_TERMS_PER_TASK = 500_000
_MAX_TASKS = 512


class Streamed:
    """Visits every term on each pass, and stores none."""

    def __init__(self, sample: Sample) -> None:
        degrees = sample.count(LINK)
        connected = np.flatnonzero(degrees + sample.count(LINK, by_receiver=True))
        sample = sample.select(connected[np.argsort(-degrees[connected], kind="stable")])
        dyads = sample.dyads
        require_memory(
            8.0 * TILE * (len(dyads.kinds) + 5) * degrees.max(initial=0), "the largest hub", "Use fewer terms."
        )
        self._arguments = (dyads, transposed(dyads) if sample.directed else dyads, arcs_of(dyads), sample.directed)
        # The split depends on the network alone, so the sums are the same on any number of threads.
        tasks = min(int(degrees.sum() ** 2 / 4 / _TERMS_PER_TASK) + 1, sample.size // 4, _MAX_TASKS)
        self._anchors = [np.arange(task, sample.size, tasks) for task in range(tasks)]

    def sums(self, beta: Array) -> list[Callable[[], Sums]]:
        return [partial(self._sums, anchors, beta) for anchors in self._anchors]

    def _sums(self, anchors: Array, beta: Array) -> Sums:
        return Sums(*newton_sums(*self._arguments, anchors, beta))

    def meat(self, beta: Array) -> list[Callable[[], Array]]:
        return [partial(score_products, *self._arguments, anchors, beta) for anchors in self._anchors]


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

    def meat(self, beta: Array) -> list[Callable[[], Array]]:
        return [partial(self._meat, beta)]

    def _meat(self, beta: Array) -> Array:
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
        flat = scores.reshape(len(beta), -1)
        return flat @ flat.T / (1 if self._directed else 2)


def criterion_of(sample: Sample) -> Streamed | Patterned:
    dyads, size = sample.dyads, sample.size
    terms, arcs = len(dyads.kinds), int((dyads.states == LINK).sum())
    if size**2 * terms <= 2e7 and not (dyads.kinds == LISTED).any():
        types = np.unique(dyads.node_values, axis=1, return_inverse=True)[1].ravel()
        kinds = types.max(initial=0) + 1
        # Rough nanoseconds for each route.
        patterned = size**3 * (terms + 1) / 8 + 2 * (size * kinds) ** 2 * (terms + 1) + 3e4 * kinds**2 * terms
        if kinds <= 8 and patterned < 3 * arcs**2 + 40 * size * arcs:
            return Patterned(sample, types)
    return Streamed(sample)
