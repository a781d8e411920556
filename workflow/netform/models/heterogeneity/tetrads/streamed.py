"""The route for a network of any size, in work that grows with links² and memory that grows with N.

`logit` defines the notation, and `strips` the halves and rounds. For each anchor i, the agents l are taken a *tile* at
a time, and a place in a row is one l of the tile. There is a row of j-halves for each link ij. Each round draws the
next link lk of every l, so the strips are full however sparse the network is. Agents are sorted by falling degree, so
that those in a tile run out of links together.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper
from netform.base.lanes import LANES, aligned_zeros, load, splat, store, total
from netform.base.limits import require_memory
from netform.models.heterogeneity.recurring import Scores
from netform.models.heterogeneity.tetrads.arcs import Arcs, Graph, graph_of, reversed_graph
from netform.models.heterogeneity.tetrads.criterion import Sharing, anchor_sets, over_dyads, symmetric
from netform.models.heterogeneity.tetrads.passes import Passes
from netform.models.heterogeneity.tetrads.strips import (
    CROSS,
    LOGS,
    MISS,
    OWN_SQUARES,
    VARIANCE,
    Derivatives,
    Halves,
    Round,
    Tallies,
    add_cross,
    add_halves,
    empty_halves,
    log_round,
    newton_round,
    score_round,
    set_odds,
    zero_derivatives,
)
from netform.models.terms.dyads import LINK, NO_LINK, fill_row
from netform.models.terms.samples import Sample
from netform.networks.adjacency import lower_bound

TILE = 128  # so that a typical anchor's rows fit the processor's first cache
_ROW = TILE + LANES  # not a power of two, so that the rows of an array fall in different cache sets
_ROWS_BESIDE_X = 5  # for each link of an anchor: log odds, mask, odds, and two of tallies
_MOST_TASKS = 512


class _Scratch(NamedTuple):
    """A task's room to work in."""

    j: Halves
    k: Halves
    w_from_i: Array  # [term, agent]: the anchor's row of W
    state_from_i: Array  # [agent]
    state_to_j: Array  # [place]: of the pairs (l, j)
    next_arc: Array  # [place]: the first arc of l that no round has drawn yet
    k_drawn: Array  # [place]: the k of this round


class Streamed(Passes):
    """A `Criterion`."""

    def __init__(self, sample: Sample) -> None:
        degrees = sample.count(LINK)
        connected = np.flatnonzero(degrees + sample.count(LINK, by_receiver=True))
        by_degree = sample.select(connected[np.argsort(-degrees[connected], kind="stable")])
        dyads = by_degree.dyads
        self._nodes = by_degree.nodes
        self._terms = len(dyads.kinds)
        self._size = len(connected)
        self._graph = graph_of(dyads, sample.directed)
        self._require_memory(self._graph)
        self._anchor_sets = anchor_sets(self._size, int(degrees.sum()), _MOST_TASKS)

    def score_tasks(self, beta: Array, sharing: Sharing) -> list[Callable[[], Array]]:
        graphs = self._graphs(sharing)
        return [partial(self._score_products, anchors, beta, graphs, sharing) for anchors in self._anchor_sets]

    def meat(self, total: Array, sharing: Sharing) -> Array:
        return over_dyads(symmetric(total), self._graph.directed, sharing)

    def dyad_scores(self, beta: Array, sharing: Sharing) -> Scores:
        """P_d itself, row by row, for adding up over waves."""
        graphs = self._graphs(sharing)
        in_order = np.argsort(self._nodes)

        def of_rows(rows: slice) -> Array:
            anchors = in_order[rows]
            scratch = self._scratch(anchors, graphs)
            scores = np.zeros((len(anchors), self._terms, self._size + 1 + LANES))
            _fill_dyad_scores(graphs, sharing.diagonals, anchors, beta, scratch, self._score_tallies(scratch), scores)
            return scores[:, :, in_order]

        return Scores(self._nodes[in_order], of_rows)

    def _graphs(self, sharing: Sharing) -> tuple[Graph, ...]:
        if not sharing.both_directions:
            return (self._graph,)
        # Reversing every arc keeps every cycle and its score. So the arcs from i there are the arcs to i here.
        reverse = reversed_graph(self._graph)
        self._require_memory(reverse)
        return (self._graph, reverse)

    def _require_memory(self, graph: Graph) -> None:
        most_links = np.diff(graph.arcs.starts).max(initial=0)
        hub_bytes = 8.0 * _ROW * (self._terms + _ROWS_BESIDE_X) * most_links
        require_memory(hub_bytes, "the tetrad logit's largest hub", "Use fewer terms.")

    def _pass(self, anchors: Array, beta: Array, what: int) -> Derivatives:
        scratch = self._scratch(anchors, (self._graph,))
        rows = len(scratch.j.x)
        by_k = aligned_zeros(CROSS + self._terms, _ROW)
        tallies = Tallies(aligned_zeros(rows, 2, _ROW), by_k, aligned_zeros(rows, LANES))
        derivatives = zero_derivatives(self._terms)
        _add_derivatives(self._graph, anchors, beta, scratch, tallies, derivatives, what)
        return derivatives

    def _score_products(self, anchors: Array, beta: Array, graphs: tuple[Graph, ...], sharing: Sharing) -> Array:
        scratch = self._scratch(anchors, graphs)
        tallies = self._score_tallies(scratch)
        scores = np.zeros((self._terms, self._size + 1 + LANES))  # with room for a strip past the last agent
        products = np.zeros((self._terms, self._terms))
        _add_score_products(graphs, sharing.diagonals, anchors, beta, scratch, tallies, scores, products)
        return products

    def _score_tallies(self, scratch: _Scratch) -> Tallies:
        rows = len(scratch.j.x)
        by_j = aligned_zeros(rows, self._terms, LANES)
        return Tallies(by_j, aligned_zeros(self._terms, _ROW), aligned_zeros(rows, LANES))

    def _scratch(self, anchors: Array, graphs: tuple[Graph, ...]) -> _Scratch:
        most_links = max(int(np.diff(graph.arcs.starts)[anchors].max()) for graph in graphs)
        return _Scratch(
            j=empty_halves(most_links, self._terms, _ROW),
            k=empty_halves(1, self._terms, _ROW),
            w_from_i=np.empty((self._terms, self._size)),
            state_from_i=np.empty(self._size, np.int8),
            state_to_j=np.zeros(_ROW, np.int8),
            next_arc=np.zeros(_ROW, np.int64),
            k_drawn=np.zeros(_ROW, np.uint32),
        )


@helper
def _add_derivatives(
    graph: Graph,
    anchors: Array,
    beta: Array,
    scratch: _Scratch,
    tallies: Tallies,
    derivatives: Derivatives,
    what: int,
) -> None:
    """Of the cycles whose lowest-numbered agent is an anchor; or whose lower sender is, if links are directed."""
    arcs = graph.arcs
    size = len(scratch.state_from_i)
    for i in anchors:
        lowest_receiver = 0 if graph.directed else i + 1
        first_ij = lower_bound(arcs.targets, arcs.starts[i], arcs.starts[i + 1], lowest_receiver)
        rows = arcs.starts[i + 1] - first_ij
        if rows == 0:
            continue
        fill_row(graph.by_sender, i, 0, size, scratch.w_from_i, scratch.state_from_i)
        for start in range(i + 1, size, TILE):
            stop = min(start + TILE, size)
            j_is_moderate = _load_j_halves(graph, first_ij, rows, start, stop, beta, scratch)
            for l in range(start, stop):
                scratch.next_arc[l - start] = lower_bound(
                    arcs.targets, arcs.starts[l], arcs.starts[l + 1], lowest_receiver
                )
            width = _draw_k_halves(arcs, start, stop - start, scratch)
            while width > 0:
                moderate = set_odds(scratch.k, 0, beta, width) and j_is_moderate
                current = Round(scratch.j, rows, scratch.k, width, 1, moderate)
                if what == LOGS:
                    log_round(current, tallies.work, derivatives.logs)
                else:
                    newton_round(current, tallies, what == OWN_SQUARES)
                    add_halves(scratch.k.x[0], tallies.by_k, width, derivatives)
                    add_cross(scratch.k.x[0], tallies.by_k, width, derivatives)
                width = _draw_k_halves(arcs, start, width, scratch)
            if what == LOGS:
                continue
            for row in range(rows):
                add_halves(scratch.j.x[row], tallies.by_j[row], stop - start, derivatives)
                for place in range(_ROW):
                    tallies.by_j[row, MISS, place] = 0.0
                    tallies.by_j[row, VARIANCE, place] = 0.0


@helper
def _add_score_products(
    graphs: tuple[Graph, ...],
    diagonals: bool,
    anchors: Array,
    beta: Array,
    scratch: _Scratch,
    tallies: Tallies,
    scores: Array,
    products: Array,
) -> None:
    """Add P_d P_d' to the lower triangle of `products`, for each pair d = (i, ·) of each anchor i.

    P_d adds up the pair's scores in each of the graphs.
    """
    terms, partners = scores.shape
    for i in anchors:
        for graph in graphs:
            _add_dyad_scores(graph, i, beta, scratch, tallies, scores, diagonals)
        for term in range(terms):
            for other in range(term + 1):
                product = 0.0
                for partner in range(partners):
                    product += scores[term, partner] * scores[other, partner]
                products[term, other] += product
        for term in range(terms):
            for partner in range(partners):
                scores[term, partner] = 0.0


@helper
def _fill_dyad_scores(
    graphs: tuple[Graph, ...],
    diagonals: bool,
    anchors: Array,
    beta: Array,
    scratch: _Scratch,
    tallies: Tallies,
    scores: Array,
) -> None:
    """Add P_d to `scores[anchor, term, partner]`."""
    for place in range(len(anchors)):
        for graph in graphs:
            _add_dyad_scores(graph, anchors[place], beta, scratch, tallies, scores[place], diagonals)


@helper
def _add_dyad_scores(
    graph: Graph, i: int, beta: Array, scratch: _Scratch, tallies: Tallies, scores: Array, diagonals: bool
) -> None:
    """Add P_d to `scores[term, partner]` for each pair d of i.

    It visits every cycle that has i, whoever is lowest. That is more work, but no P_d has to outlive its row.
    """
    arcs = graph.arcs
    by_j, by_k, _ = tallies
    size = len(scratch.state_from_i)
    first_ij = arcs.starts[i]
    rows = arcs.starts[i + 1] - first_ij
    if rows == 0:
        return
    fill_row(graph.by_sender, i, 0, size, scratch.w_from_i, scratch.state_from_i)
    for start in range(0, size, TILE):
        stop = min(start + TILE, size)
        j_is_moderate = _load_j_halves(graph, first_ij, rows, start, stop, beta, scratch)
        for l in range(start, stop):
            scratch.next_arc[l - start] = arcs.starts[l]
        width = _draw_k_halves(arcs, start, stop - start, scratch)
        while width > 0:
            moderate = set_odds(scratch.k, 0, beta, width) and j_is_moderate
            score_round(Round(scratch.j, rows, scratch.k, width, 1, moderate), tallies)
            for term in range(len(beta)):
                for place in range(width):  # the pairs ik
                    scores[term, scratch.k_drawn[place]] += by_k[term, place]
                if diagonals:
                    for place in range(0, width, LANES):  # the pairs il
                        l = start + place
                        store(scores, (term, l), load(scores, (term, l)) + load(by_k, (term, place)))
            width = _draw_k_halves(arcs, start, width, scratch)
    for row in range(rows):  # the pairs ij
        for term in range(len(beta)):
            scores[term, arcs.targets[first_ij + row]] += total(load(by_j, (row, term, 0)))
            store(by_j, (row, term, 0), splat(0.0))


@helper
def _load_j_halves(
    graph: Graph, first_ij: int, rows: int, start: int, stop: int, beta: Array, scratch: _Scratch
) -> bool:
    """x_j = W_ij − W_lj for the arcs ij from the first on, and each l of a tile. False if any has extreme odds."""
    arcs = graph.arcs
    halves = scratch.j
    width = stop - start
    moderate = True
    for row in range(rows):
        ij = first_ij + row
        fill_row(graph.by_receiver, arcs.targets[ij], start, stop, halves.x[row], scratch.state_to_j)  # W_lj, for now
        for place in range(width):
            halves.mask[row, place] = scratch.state_to_j[place] == NO_LINK
        for term in range(len(beta)):
            w_ij = splat(arcs.w[ij, term])
            for place in range(0, width, LANES):
                store(halves.x, (row, term, place), w_ij - load(halves.x, (row, term, place)))
        moderate &= set_odds(halves, row, beta, width)
    return moderate


@helper
def _draw_k_halves(arcs: Arcs, start: int, width: int, scratch: _Scratch) -> int:
    """x_k = W_lk − W_ik for each l's next arc to a k whom i is not linked to. Returns the width that still has any.

    Unsigned numbers spare numba its check for a negative index.
    """
    _, targets, w = arcs
    _, halves, w_from_i, state_from_i, _, next_arc, k_drawn = scratch
    ends = arcs.starts[start + 1 :]  # [place]: of l's arcs
    new_width = 0
    for place in range(width):
        lk = next_arc[place]
        while lk < ends[place] and state_from_i[np.uint32(targets[np.uint64(lk)])] != NO_LINK:
            lk += 1
        next_arc[place] = lk + 1
        has_arc = lk < ends[place]
        halves.mask[0, place] = has_arc
        if has_arc:
            k = np.uint32(targets[np.uint64(lk)])
            k_drawn[place] = k
            new_width = place + 1
            for term in range(w.shape[1]):
                halves.x[0, term, place] = w[np.uint64(lk), term] - w_from_i[term, k]
    return new_width
