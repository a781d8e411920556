"""The route for a network of any size, in work that grows with links² and memory that grows with N.

`logit` defines the notation, and `strips` the halves and rounds. For each anchor i, the agents l are taken a *tile* at
a time, and a place in a row is one l of the tile. There is a row of j-halves for each link ij. A round takes eight of
those l, and all their links lk from `shelves`, so the strips are full however sparse the network is. Agents are sorted
by falling degree, so that the eight run out of links together.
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
from netform.models.heterogeneity.tetrads.arcs import Graph, graph_of, reversed_graph
from netform.models.heterogeneity.tetrads.criterion import Sharing, anchor_sets, over_dyads, symmetric
from netform.models.heterogeneity.tetrads.passes import Passes
from netform.models.heterogeneity.tetrads.shelves import Shelves, shelves_of
from netform.models.heterogeneity.tetrads.strips import (
    CROSS,
    DOUBLE_STRIP,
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

TILE = 128  # enough that filling a row of W is worth its call
_WIDEST_ROUND = 256  # so that a hub's k-halves stay in the processor's first cache
_ROW = TILE + LANES  # not a power of two, so that the rows of an array fall in different cache sets
_ROWS_BESIDE_X = 5  # for each link of an anchor: log odds, mask, odds, and two of tallies
_MOST_TASKS = 512


class _Network(NamedTuple):
    graph: Graph
    shelves: Shelves


class _Scratch(NamedTuple):
    """A task's room to work in."""

    j: Halves
    k: Halves
    from_i: Array  # [k, term]: W_ik; and after the terms, 1 if ik may be a cycle's unlinked side. A blank k has zeros.
    w: Array  # [term, agent]: room for a row of W
    states: Array  # [agent]: and for its states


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
        self._directed = sample.directed
        self._network = self._shelved(graph_of(dyads, sample.directed))
        self._anchor_sets = anchor_sets(self._size, int(degrees.sum()), _MOST_TASKS)

    def score_tasks(self, beta: Array, sharing: Sharing) -> list[Callable[[], Array]]:
        networks = self._networks(sharing)
        return [partial(self._score_products, anchors, beta, networks, sharing) for anchors in self._anchor_sets]

    def meat(self, total: Array, sharing: Sharing) -> Array:
        return over_dyads(symmetric(total), self._directed, sharing)

    def dyad_scores(self, beta: Array, sharing: Sharing) -> Scores:
        """P_d itself, row by row, for adding up over waves."""
        networks = self._networks(sharing)
        in_order = np.argsort(self._nodes)

        def of_rows(rows: slice) -> Array:
            anchors = in_order[rows]
            scratch = self._scratch(anchors, networks)
            scores = np.zeros((len(anchors), self._size + LANES, self._terms))
            _fill_dyad_scores(networks, sharing.diagonals, anchors, beta, scratch, self._score_tallies(scratch), scores)
            return scores[:, in_order].transpose(0, 2, 1)

        return Scores(self._nodes[in_order], self._nodes[in_order], of_rows)

    def _networks(self, sharing: Sharing) -> tuple[_Network, ...]:
        if not sharing.both_directions:
            return (self._network,)
        # Reversing every arc keeps every cycle and its score. So the arcs from i there are the arcs to i here.
        return (self._network, self._shelved(reversed_graph(self._network.graph)))

    def _shelved(self, graph: Graph) -> _Network:
        most_links = np.diff(graph.arcs.starts).max(initial=0)
        hub_bytes = 8.0 * _ROW * (self._terms + _ROWS_BESIDE_X) * most_links
        require_memory(hub_bytes, "the tetrad logit's largest hub", "Use fewer terms, or set `partners`.")
        return _Network(graph, shelves_of(graph.arcs))

    def _pass(self, anchors: Array, beta: Array, what: int) -> Derivatives:
        scratch = self._scratch(anchors, (self._network,))
        rows = len(scratch.j.x)
        by_k = aligned_zeros(CROSS + self._terms, _WIDEST_ROUND)
        tallies = Tallies(aligned_zeros(rows, 2, _ROW), by_k, aligned_zeros(rows, LANES))
        derivatives = zero_derivatives(self._terms)
        _add_derivatives(self._network, anchors, beta, scratch, tallies, derivatives, what)
        return derivatives

    def _score_products(self, anchors: Array, beta: Array, networks: tuple[_Network, ...], sharing: Sharing) -> Array:
        scratch = self._scratch(anchors, networks)
        tallies = self._score_tallies(scratch)
        scores = np.zeros((self._size + LANES, self._terms))  # with room for the blank, and the rest of the last shelf
        products = np.zeros((self._terms, self._terms))
        _add_score_products(networks, sharing.diagonals, anchors, beta, scratch, tallies, scores, products)
        return products

    def _score_tallies(self, scratch: _Scratch) -> Tallies:
        rows = len(scratch.j.x)
        by_j = aligned_zeros(rows, self._terms, LANES)
        return Tallies(by_j, aligned_zeros(self._terms, _WIDEST_ROUND), aligned_zeros(rows, LANES))

    def _scratch(self, anchors: Array, networks: tuple[_Network, ...]) -> _Scratch:
        most_links = max(int(np.diff(each.graph.arcs.starts)[anchors].max()) for each in networks)
        return _Scratch(
            j=empty_halves(most_links, self._terms, _ROW),
            k=empty_halves(1, self._terms, _WIDEST_ROUND + DOUBLE_STRIP),
            from_i=aligned_zeros(self._size + 1, self._terms + 1),
            w=np.empty((self._terms, self._size)),
            states=np.empty(self._size, np.int8),
        )


@helper
def _add_derivatives(
    network: _Network,
    anchors: Array,
    beta: Array,
    scratch: _Scratch,
    tallies: Tallies,
    derivatives: Derivatives,
    what: int,
) -> None:
    """Of the cycles whose lowest-numbered agent is an anchor; or whose lower sender is, if links are directed."""
    graph, shelves = network
    arcs = graph.arcs
    for i in anchors:
        lowest_receiver = 0 if graph.directed else i + 1
        first_ij = lower_bound(arcs.targets, arcs.starts[i], arcs.starts[i + 1], lowest_receiver)
        rows = arcs.starts[i + 1] - first_ij
        if rows == 0:
            continue
        _load_anchor(graph, i, lowest_receiver, scratch)
        for start in range((i + 1) // LANES * LANES, _shelved_agents(shelves), TILE):
            stop = min(start + TILE, _shelved_agents(shelves))
            j_is_moderate = _load_j_halves(graph, first_ij, rows, start, stop, i + 1, beta, scratch)
            for l in range(start, stop, LANES):
                first_slot = last_slot = shelves.starts[l // LANES]
                while last_slot < shelves.starts[l // LANES + 1]:
                    if shelves.highest[last_slot // LANES] < lowest_receiver:
                        break
                    last_slot += LANES
                for slot in range(first_slot, last_slot, _WIDEST_ROUND):
                    width = min(_WIDEST_ROUND, last_slot - slot)
                    moderate = _load_k_halves(shelves, slot, width, scratch.from_i, beta, scratch.k) and j_is_moderate
                    current = Round(scratch.j, rows, scratch.k, width, l - start, moderate)
                    if what == LOGS:
                        log_round(current, tallies.work, derivatives.logs)
                    else:
                        newton_round(current, tallies, what == OWN_SQUARES)
                        add_halves(scratch.k.x[0], tallies.by_k, width, derivatives)
                        add_cross(scratch.k.x[0], tallies.by_k, width, derivatives)
            if what == LOGS:
                continue
            for row in range(rows):
                add_halves(scratch.j.x[row], tallies.by_j[row], stop - start, derivatives)
                for place in range(_ROW):
                    tallies.by_j[row, MISS, place] = 0.0
                    tallies.by_j[row, VARIANCE, place] = 0.0


@helper
def _add_score_products(
    networks: tuple[_Network, ...],
    diagonals: bool,
    anchors: Array,
    beta: Array,
    scratch: _Scratch,
    tallies: Tallies,
    scores: Array,
    products: Array,
) -> None:
    """Add P_d P_d' to the lower triangle of `products`, for each pair d = (i, ·) of each anchor i.

    P_d adds up the pair's scores in each of the networks.
    """
    partners, terms = scores.shape
    for i in anchors:
        for network in networks:
            _add_dyad_scores(network, i, beta, scratch, tallies, scores, diagonals)
        for term in range(terms):
            for other in range(term + 1):
                product = 0.0
                for partner in range(partners):
                    product += scores[partner, term] * scores[partner, other]
                products[term, other] += product
        for term in range(terms):
            for partner in range(partners):
                scores[partner, term] = 0.0


@helper
def _fill_dyad_scores(
    networks: tuple[_Network, ...],
    diagonals: bool,
    anchors: Array,
    beta: Array,
    scratch: _Scratch,
    tallies: Tallies,
    scores: Array,
) -> None:
    """Add P_d to `scores[anchor, partner, term]`."""
    for place in range(len(anchors)):
        for network in networks:
            _add_dyad_scores(network, anchors[place], beta, scratch, tallies, scores[place], diagonals)


@helper
def _add_dyad_scores(
    network: _Network, i: int, beta: Array, scratch: _Scratch, tallies: Tallies, scores: Array, diagonals: bool
) -> None:
    """Add P_d to `scores[partner, term]` for each pair d of i.

    It visits every cycle that has i, whoever is lowest. That is more work, but no P_d has to outlive its row.
    """
    graph, shelves = network
    arcs = graph.arcs
    by_j = tallies.by_j
    first_ij = arcs.starts[i]
    rows = arcs.starts[i + 1] - first_ij
    if rows == 0:
        return
    _load_anchor(graph, i, 0, scratch)
    for start in range(0, _shelved_agents(shelves), TILE):
        stop = min(start + TILE, _shelved_agents(shelves))
        j_is_moderate = _load_j_halves(graph, first_ij, rows, start, stop, 0, beta, scratch)
        for l in range(start, stop, LANES):
            last_slot = shelves.starts[l // LANES + 1]
            for slot in range(shelves.starts[l // LANES], last_slot, _WIDEST_ROUND):
                width = min(_WIDEST_ROUND, last_slot - slot)
                moderate = _load_k_halves(shelves, slot, width, scratch.from_i, beta, scratch.k) and j_is_moderate
                score_round(Round(scratch.j, rows, scratch.k, width, l - start, moderate), tallies)
                _add_scores_of_k(tallies.by_k, shelves.targets[slot : slot + width], l, diagonals, scores)
    for row in range(rows):  # the pairs ij
        for term in range(len(beta)):
            scores[arcs.targets[first_ij + row], term] += total(load(by_j, (row, term, 0)))
            store(by_j, (row, term, 0), splat(0.0))


@helper
def _add_scores_of_k(by_k: Array, targets: Array, first_l: int, diagonals: bool, scores: Array) -> None:
    """Of one round. It overwrites the first strip of `by_k`."""
    for term in range(scores.shape[1]):
        for place in range(len(targets)):  # the pairs ik
            scores[targets[place], term] += by_k[term, place]
        if diagonals:  # the pairs il
            by_l = splat(0.0)
            for place in range(0, len(targets), LANES):
                by_l += load(by_k, (term, place))
            store(by_k, (term, 0), by_l)
            for lane in range(LANES):
                scores[np.uint64(first_l + lane), term] += by_k[term, lane]


@helper
def _shelved_agents(shelves: Shelves) -> int:
    return (len(shelves.starts) - 1) * LANES


@helper
def _load_anchor(graph: Graph, i: int, lowest_receiver: int, scratch: _Scratch) -> None:
    terms, size = scratch.w.shape
    fill_row(graph.by_sender, i, 0, size, scratch.w, scratch.states)
    for k in range(size):
        scratch.from_i[k, terms] = (scratch.states[k] == NO_LINK) & (k >= lowest_receiver)
    for term in range(terms):
        for k in range(size):
            scratch.from_i[k, term] = scratch.w[term, k]


@helper
def _load_j_halves(
    graph: Graph, first_ij: int, rows: int, start: int, stop: int, lowest_l: int, beta: Array, scratch: _Scratch
) -> bool:
    """x_j = W_ij − W_lj for the arcs ij from the first on, and each l of a tile. False if any has extreme odds."""
    arcs = graph.arcs
    halves = scratch.j
    stop = min(stop, scratch.w.shape[1])  # the last shelf may have room for more agents than there are
    width = stop - start
    moderate = True
    for row in range(rows):
        ij = first_ij + row
        fill_row(graph.by_receiver, arcs.targets[ij], start, stop, halves.x[row], scratch.states)  # W_lj, for now
        for place in range(width):
            halves.mask[row, place] = (scratch.states[place] == NO_LINK) & (start + place >= lowest_l)
        for term in range(len(beta)):
            w_ij = splat(arcs.w[ij, term])
            for place in range(0, width, LANES):
                store(halves.x, (row, term, place), w_ij - load(halves.x, (row, term, place)))
        moderate &= set_odds(halves, row, beta, width)
    return moderate


@helper
def _load_k_halves(shelves: Shelves, first_slot: int, width: int, from_i: Array, beta: Array, halves: Halves) -> bool:
    """x_k = W_lk − W_ik for so many slots. False if any has extreme odds."""
    terms = len(beta)
    targets = shelves.targets[first_slot : first_slot + width]
    for place in range(width):
        halves.mask[0, place] = from_i[targets[place], terms]
    for term in range(terms):
        w_lk = shelves.w[term][first_slot:]
        for place in range(width):
            halves.x[0, term, place] = w_lk[place] - from_i[targets[place], term]
    return set_odds(halves, 0, beta, width)
