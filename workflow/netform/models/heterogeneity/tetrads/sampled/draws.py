"""The drawn cycles of one network. They are never stored: each pass works them out afresh, a batch at a time.

A *draw* is a link ij, one of its partners lk, and a way to rewire the two: to ik and lj or, with the partner *turned*,
to il and kj. It is a cycle if both those pairs are observed and not linked. ../logit.py defines x and p.
The slow twin is `drawn_cycles` in tests/reference/sampled.py.
"""

from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel
from netform.base.odds import fill_odds
from netform.models.heterogeneity.tetrads.sampled.ring import Rings
from netform.models.terms.dyads import NO_LINK, Dyads
from netform.models.terms.lined_up import Line, Pairs, Sieved, empty_line, empty_pairs, fill_pairs, fill_values, sieved
from netform.models.terms.samples import Sample

BATCH = 256  # draws; so that their arrays stay in the processor's cache


class Shuffled(NamedTuple):
    """One network, with its links in their rings."""

    pairs: Sieved
    rings: Rings
    w: Array  # [link, term]


class Links(NamedTuple):
    """Some links in a line."""

    senders: Line
    receivers: Line
    w: Array  # [term, place]


class Batch(NamedTuple):
    """Some draws. Each array's last axis is the draw."""

    ik: Pairs
    lj: Pairs
    is_cycle: Array  # 1 or 0
    x: Array  # [term]
    gross: Array  # [term]: the sum of the squares of x's two halves, as `Sums` needs it
    log_odds: Array  # −x'β
    odds: Array  # (1 − p)/p; zero if it is no cycle


class Draws(NamedTuple):
    """A list of any draws."""

    links: Array
    partners: Array
    is_turned: Array


def shuffled(sample: Sample, rings: Rings) -> Shuffled:
    pairs = sieved(sample.dyads)
    return Shuffled(pairs, rings, _covariates_of_links(pairs, rings.ends))


@kernel
def _covariates_of_links(pairs: Sieved, ends: Array) -> Array:
    dyads = pairs.dyads
    w = np.empty((len(ends), len(dyads.kinds)))
    senders, receivers, found = empty_line(dyads, BATCH), empty_line(dyads, BATCH), empty_pairs(dyads, BATCH)
    for first in range(0, len(ends), BATCH):
        count = min(BATCH, len(ends) - first)
        for place in range(count):
            senders.agents[place], receivers.agents[place] = ends[first + place, 0], ends[first + place, 1]
        fill_values(dyads, senders, count)
        fill_values(dyads, receivers, count)
        fill_pairs(pairs, senders, 0, receivers, 0, count, found)
        for place in range(count):
            for term in range(len(dyads.kinds)):
                w[first + place, term] = found.w[term, place]
    return w


@kernel
def empty_links(dyads: Dyads, length: int) -> Links:
    return Links(empty_line(dyads, length), empty_line(dyads, length), np.empty((len(dyads.kinds), length)))


@kernel
def empty_batch(dyads: Dyads) -> Batch:
    by_term = (len(dyads.kinds), BATCH)
    ik, lj = empty_pairs(dyads, BATCH), empty_pairs(dyads, BATCH)
    return Batch(ik, lj, np.empty(BATCH), np.empty(by_term), np.empty(by_term), np.empty(BATCH), np.empty(BATCH))


@helper
def line_up_ring(network: Shuffled, ring: int, first: int, count: int, line: Links) -> None:
    """So many links, from a place in a ring on, and round it if need be."""
    start = network.rings.starts[ring]
    length = network.rings.starts[ring + 1] - start
    place_in_ring = first % length
    for place in range(count):
        _put(network.rings.ends, network.w, start + place_in_ring, 0, line, place)
        place_in_ring = place_in_ring + 1 if place_in_ring + 1 < length else 0
    fill_values(network.pairs.dyads, line.senders, count)
    fill_values(network.pairs.dyads, line.receivers, count)


@helper
def _put(ends: Array, w: Array, link: int, is_turned: int, line: Links, place: int) -> None:
    line.senders.agents[place] = ends[link, is_turned]
    line.receivers.agents[place] = ends[link, 1 - is_turned]
    for term in range(w.shape[1]):
        line.w[term, place] = w[link, term]


@kernel
def turned(links: Links, is_turned: int) -> Links:
    if is_turned:
        return Links(links.receivers, links.senders, links.w)
    return links


@helper
def fill_batch(
    pairs: Sieved, ij: Links, first_ij: int, lk: Links, first_lk: int, count: int, beta: Array, batch: Batch
) -> None:
    """So many draws, from a place in each of two lines on."""
    fill_pairs(pairs, ij.senders, first_ij, lk.receivers, first_lk, count, batch.ik)
    fill_pairs(pairs, lk.senders, first_lk, ij.receivers, first_ij, count, batch.lj)
    for draw in range(count):
        # If two of the agents were the same, one of these pairs would be a link, or an agent with itself.
        batch.is_cycle[draw] = (batch.ik.states[draw] == NO_LINK) & (batch.lj.states[draw] == NO_LINK)
        batch.log_odds[draw] = 0.0
    for term in range(len(beta)):
        w_ij, w_lk = ij.w[term][first_ij:], lk.w[term][first_lk:]
        w_ik, w_lj = batch.ik.w[term], batch.lj.w[term]
        x, gross, coefficient = batch.x[term], batch.gross[term], beta[term]
        for draw in range(count):
            j_half = w_ij[draw] - w_lj[draw]
            k_half = w_lk[draw] - w_ik[draw]
            x[draw] = j_half + k_half
            gross[draw] = j_half * j_half + k_half * k_half
        for draw in range(count):
            batch.log_odds[draw] -= coefficient * x[draw]
    fill_odds(batch.log_odds, batch.is_cycle, batch.odds, count)


@kernel
def listed_draws(network: Shuffled, draws: Draws, beta: Array) -> tuple[Array, Array]:
    """Their `x[term, draw]` and their odds, which are zero just for those that are no cycles."""
    dyads, ends = network.pairs.dyads, network.rings.ends
    x, odds = np.empty((len(beta), len(draws.links))), np.empty(len(draws.links))
    ij, lk, batch = empty_links(dyads, BATCH), empty_links(dyads, BATCH), empty_batch(dyads)
    for first in range(0, len(odds), BATCH):
        count = min(BATCH, len(odds) - first)
        for place in range(count):
            draw = first + place
            _put(ends, network.w, int(draws.links[draw]), 0, ij, place)
            _put(ends, network.w, int(draws.partners[draw]), int(draws.is_turned[draw]), lk, place)
        for line in (ij.senders, ij.receivers, lk.senders, lk.receivers):
            fill_values(dyads, line, count)
        fill_batch(network.pairs, ij, 0, lk, 0, count, beta, batch)
        for place in range(count):
            odds[first + place] = batch.odds[place]
            for term in range(len(beta)):
                x[term, first + place] = batch.x[term, place]
    return x, odds
