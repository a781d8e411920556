"""A Metropolis chain over the graphs that have a network's degrees, with probabilities proportional to exp(β'T).

T sums W over a graph's links. A move picks a few links, and passes each one's receiver on to the link before it. With
two links, that is the usual swap. Longer moves are needed to reach every graph if links are directed or some pairs are
unobserved. A move is as likely to be proposed as its reverse, so it is accepted with probability min(1, exp(β'ΔT)).
The slow twin, which lists every graph, is `statistics_given_degrees` in tests/reference/fixed_effects.py.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.models.heterogeneity.tetrads.arcs import arcs_of
from netform.models.terms.dyads import LINK, NO_LINK, UNOBSERVED, Dyads, entry_sources, fill_row
from netform.models.terms.samples import Sample

# Rules of thumb, which bear only on how fast the chain mixes.
_MOVES_A_LINK = 2  # between draws
_FURTHER_MOVES = 20  # for tiny networks
_CHANCE_OF_A_THIRD_LINK = 0.1
_CHANCE_OF_EACH_FURTHER_LINK = 0.5
_DRAWS_TO_EACH_OF_BURN_IN = 10

_TIE = 1e-18  # a squared difference in T below this share of W² is rounding error


class _Graph(NamedTuple):
    """The chain's state. An undirected pair is always written with i < j."""

    states: Array  # [i, j]
    links: Array  # [link]: (i, j)
    w: Array  # [link, term]


class Chain:
    """It starts from the observed network, and each call of `draw` goes on from where the last one ended."""

    def __init__(self, sample: Sample, rng: np.random.Generator) -> None:
        dyads = sample.dyads
        self._sample = sample
        self._rng = rng
        entries = np.column_stack([entry_sources(dyads), dyads.partners])
        states = np.full((sample.size, sample.size), dyads.default_state, np.int8)
        states[~dyads.sends] = UNOBSERVED
        states[:, ~dyads.receives] = UNOBSERVED
        np.fill_diagonal(states, UNOBSERVED)
        states[entries[:, 0], entries[:, 1]] = dyads.states
        links = entries[dyads.states == LINK]
        w = arcs_of(dyads).w
        if not sample.directed:
            is_in_order = links[:, 0] < links[:, 1]
            links, w = links[is_in_order], w[is_in_order]
        self._graph = _Graph(states, links, w)
        self._last_draw = np.zeros(w.shape[1])
        self.mean_squares = (w**2).mean(axis=0)  # of W, as the scale of rounding error

    def draw(self, beta: Array, draws: int) -> Array:
        """[draw, term]: T less the observed T, after a burn-in."""
        burn_in = draws // _DRAWS_TO_EACH_OF_BURN_IN
        sample = self._sample
        path = self._last_draw + _walk(sample.dyads, sample.directed, self._graph, beta, burn_in + draws, self._rng)
        self._last_draw = path[-1]
        # A graph that ties with the observed one must do so exactly, or separation would hide behind rounding.
        return np.where(path**2 < _TIE * self.mean_squares, 0, path)[burn_in:]


@kernel
def _walk(dyads: Dyads, directed: bool, graph: _Graph, beta: Array, draws: int, rng: np.random.Generator) -> Array:
    """[draw, term]: the change in T since the start.

    Its four steps share one body: a move takes nanoseconds, and numba counts references to each array in a call.
    """
    states, links, w = graph
    link_count, terms = w.shape
    path = np.empty((draws, terms))
    change = np.zeros(terms)
    # The move in hand:
    picked = np.empty(link_count, np.int64)  # [step]: a link
    ends = np.empty((link_count, 2), np.int64)  # [step]: its sender and receiver, and then the pair that it moves to
    new_w = np.empty((link_count, terms, 1))  # [step]: of that pair
    gain = np.empty(terms)  # ΔT
    unused_state = np.empty(1, np.int8)

    for draw in range(draws):
        for _ in range(_MOVES_A_LINK * link_count + _FURTHER_MOVES):
            # 1. Pick the links. Either end of an undirected link may be its sender.
            length = 2
            chance = _CHANCE_OF_A_THIRD_LINK
            while length < link_count and rng.random() < chance:
                length += 1
                chance = _CHANCE_OF_EACH_FURTHER_LINK
            for step in range(length):
                link, coin = divmod(np.uint64(rng.random() * 2 * link_count), np.uint64(2))
                sender_end = 0 if directed else np.int64(coin)
                picked[step] = link
                ends[step, 0] = links[link, sender_end]
                ends[step, 1] = links[link, 1 - sender_end]

            # 2. Claim each new pair in turn. The move fails if one is not free, or if a link was picked twice.
            first_receiver = ends[0, 1]
            claimed = 0
            for step in range(length):
                i = ends[step, 0]
                j = ends[step + 1, 1] if step + 1 < length else first_receiver
                if not directed and j < i:
                    i, j = j, i
                is_possible = states[i, j] == NO_LINK
                for earlier in range(step):
                    is_possible &= picked[earlier] != picked[step]
                if not is_possible:
                    break
                ends[step, 0], ends[step, 1] = i, j
                states[i, j] = LINK
                claimed += 1

            # 3. Accept or refuse it.
            accepted = False
            if claimed == length:
                for step in range(length):
                    fill_row(dyads, ends[step, 0], ends[step, 1], ends[step, 1] + 1, new_w[step], unused_state)
                log_ratio = 0.0
                for term in range(terms):
                    gain[term] = 0.0
                    for step in range(length):
                        gain[term] += new_w[step, term, 0] - w[picked[step], term]
                    log_ratio += beta[term] * gain[term]
                accepted = log_ratio >= 0 or rng.random() < np.exp(log_ratio)

            # 4. Give up the old pairs, or the claimed ones.
            if accepted:
                for step in range(length):
                    moved = picked[step]
                    states[links[moved, 0], links[moved, 1]] = NO_LINK
                    links[moved, 0], links[moved, 1] = ends[step, 0], ends[step, 1]
                    for term in range(terms):
                        w[moved, term] = new_w[step, term, 0]
                for term in range(terms):
                    change[term] += gain[term]
            else:
                for step in range(claimed):
                    states[ends[step, 0], ends[step, 1]] = NO_LINK
        for term in range(terms):
            path[draw, term] = change[term]
    return path
