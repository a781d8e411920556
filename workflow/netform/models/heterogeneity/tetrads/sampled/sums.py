"""Sums over one network's drawn cycles. `variance` says what the squares are for.

A *run* of links that follow each other in a ring is set against the run one place on, then two places on, and so forth.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, vector_kernel
from netform.models.fitting.newton import Sums
from netform.models.heterogeneity.tetrads.criterion import symmetric
from netform.models.heterogeneity.tetrads.sampled.draws import (
    BATCH,
    Batch,
    Shuffled,
    empty_batch,
    empty_links,
    fill_batch,
    line_up_ring,
    turned,
)
from netform.models.heterogeneity.tetrads.sampled.ring import Rings, chances, draw_counts, partner_counts

_PARTNERS_A_TASK = 100_000  # a rule of thumb


class Design(NamedTuple):
    """Each array has a value for each ring."""

    partners: Array  # n
    weights: Array  # proportional to 1/π
    most_partners: int


class Squares(NamedTuple):
    """Over some links. S is the weighted score of a pair of links, and P sums it over one link's partners."""

    by_link: Array  # Σ PP'
    by_pair: Array  # Σ SS'
    by_pair_by_ring: Array  # Σ SS', with each ring's part times its `ring_factors`
    fourth_powers: Array  # [term]: Σ S⁴
    criterion: float  # Σ weight·log p
    cycles: float


class Drawn:
    """One network at one R. Its tasks depend on the network alone, so sums are the same on any number of threads."""

    def __init__(self, network: Shuffled, reach: int, least_chance: float) -> None:
        """The weights are 1 where π is the least that any network has."""
        rings = network.rings
        partners = partner_counts(rings, reach)
        own_chances = chances(rings, reach)
        self.network = network
        self.reach = reach
        self.design = Design(partners, least_chance / own_chances, int(partners.max()))
        self.total_weight = float(self.design.weights @ draw_counts(rings, reach))
        step = BATCH * math.ceil(_PARTNERS_A_TASK / BATCH / max(self.design.most_partners, 1))
        self.stretches = [(start, min(start + step, len(rings.ends))) for start in range(0, len(rings.ends), step)]

    def derivative_tasks(self, beta: Array) -> list[Callable[[], Sums]]:
        return [partial(self._derivatives, beta, start, stop) for start, stop in self.stretches]

    def square_tasks(self, beta: Array, ring_factors: Array, link_scores: Array) -> list[Callable[[], Squares]]:
        """They also add each link's P to `link_scores[term, link]`."""
        return [partial(self._squares, beta, *stretch, ring_factors, link_scores) for stretch in self.stretches]

    def _derivatives(self, beta: Array, start: int, stop: int) -> Sums:
        terms = len(beta)
        sums = Sums(np.zeros(terms), np.zeros((terms, terms)), np.zeros(terms))
        _fill_derivatives(self.network, self.design, beta, start, stop, sums)
        return sums._replace(information=symmetric(sums.information))

    def _squares(self, beta: Array, start: int, stop: int, ring_factors: Array, link_scores: Array) -> Squares:
        return Squares(*_squares(self.network, self.design, beta, start, stop, ring_factors, link_scores))


def drawn_at(reach: int, networks: Sequence[Shuffled]) -> list[Drawn]:
    least_chance = least_chance_at(reach, networks)
    return [Drawn(network, reach, least_chance) for network in networks]


def least_chance_at(reach: int, networks: Sequence[Shuffled]) -> float:
    return min(float(chances(network.rings, reach).min()) for network in networks)


class _Run(NamedTuple):
    ring: int
    first: int  # its place in the ring
    links: int
    ring_length: int
    ways: int  # to rewire two links


@helper
def _run_from(rings: Rings, link: int, stop: int) -> _Run:
    ring = int(rings.ring_of[link])
    ring_start, ring_stop = rings.starts[ring], rings.starts[ring + 1]
    links = min(BATCH, stop - link, ring_stop - link)
    return _Run(ring, link - ring_start, links, ring_stop - ring_start, 2 if rings.can_turn[ring] else 1)


@vector_kernel
def _fill_derivatives(network: Shuffled, design: Design, beta: Array, start: int, stop: int, sums: Sums) -> None:
    """Of the links from `start` up to `stop`, each with its partners after it. The information is a lower triangle."""
    line = empty_links(network.pairs.dyads, BATCH + design.most_partners)
    batch = empty_batch(network.pairs.dyads)
    miss, variance = np.empty(BATCH), np.empty(BATCH)
    link = start
    while link < stop:
        run = _run_from(network.rings, link, stop)
        after = (design.partners[run.ring] + 1) // 2
        line_up_ring(network, run.ring, run.first, run.links + after, line)
        for step in range(1, after + 1):
            count = run.links
            if 2 * step == run.ring_length:  # links that face each other across the ring must meet only once
                count = max(min(count, step - run.first), 0)
            for way in range(run.ways):
                fill_batch(network.pairs, line, 0, turned(line, way), step, count, beta, batch)
                _add_derivatives(batch, design.weights[run.ring], miss[:count], variance[:count], sums)
        link += run.links


@helper
def _add_derivatives(batch: Batch, weight: float, miss: Array, variance: Array, sums: Sums) -> None:
    """Σ (1 − p)x and Σ p(1 − p) xx'. `miss` and `variance` are room for those two factors, one for each draw."""
    for draw in range(len(miss)):
        p = 1 / (1 + batch.odds[draw])
        miss[draw] = weight * batch.odds[draw] * p
        variance[draw] = miss[draw] * p
    for term in range(len(sums.gradient)):
        x = batch.x[term]
        sums.gradient[term] += _sum_of_products(miss, x)
        sums.gross[term] += _sum_of_products(variance, batch.gross[term])
        for other in range(term + 1):
            x_of_other = batch.x[other]
            total = 0.0
            for draw in range(len(variance)):
                total += variance[draw] * x[draw] * x_of_other[draw]
            sums.information[term, other] += total


@vector_kernel
def _squares(
    network: Shuffled, design: Design, beta: Array, start: int, stop: int, ring_factors: Array, link_scores: Array
) -> tuple[Array, Array, Array, Array, float, float]:
    """Each link meets all its partners here, so that its P is whole. Every pair is thus met twice, and counts half."""
    terms = len(beta)
    by_link, by_pair, by_ring = np.zeros((terms, terms)), np.zeros((terms, terms)), np.zeros((terms, terms))
    fourth_powers = np.zeros(terms)
    criterion = cycles = 0.0
    line = empty_links(network.pairs.dyads, BATCH + design.most_partners)
    batch = empty_batch(network.pairs.dyads)
    pair_scores = np.empty((terms, BATCH))
    link = start
    while link < stop:
        run = _run_from(network.rings, link, stop)
        count, n, weight = run.links, design.partners[run.ring], design.weights[run.ring]
        before = n // 2
        line_up_ring(network, run.ring, run.first - before, count + n, line)
        own_pairs = np.zeros((terms, terms))  # Σ SS'
        for first_partner in range(n + 1):
            if first_partner == before:  # the run itself
                continue
            pair_scores[:] = 0.0
            for way in range(run.ways):
                fill_batch(network.pairs, line, before, turned(line, way), first_partner, count, beta, batch)
                _add_scores(batch, weight, count, pair_scores)
                criterion -= weight * _sum_of_logs(batch.odds[:count]) / 2
                cycles += _sum_of_products(batch.is_cycle[:count], batch.is_cycle) / 2
            for term in range(terms):
                score, of_links = pair_scores[term][:count], link_scores[term][link:]
                for place in range(count):
                    of_links[place] += score[place]
                fourth_powers[term] += _sum_of_fourth_powers(score) / 2
                for other in range(terms):
                    own_pairs[term, other] += _sum_of_products(score, pair_scores[other]) / 2

        for term in range(terms):
            for other in range(terms):
                own_links = _sum_of_products(link_scores[term][link : link + count], link_scores[other][link:])
                by_link[term, other] += own_links
                by_pair[term, other] += own_pairs[term, other]
                by_ring[term, other] += ring_factors[run.ring] * own_pairs[term, other]
        link += count
    return by_link, by_pair, by_ring, fourth_powers, criterion, cycles


@helper
def _add_scores(batch: Batch, weight: float, count: int, scores: Array) -> None:
    """weight·(1 − p)x"""
    for term in range(len(scores)):
        x, own = batch.x[term], scores[term]
        for draw in range(count):
            own[draw] += weight * batch.odds[draw] / (1 + batch.odds[draw]) * x[draw]


@helper
def _sum_of_logs(odds: Array) -> float:
    """Σ −log p = Σ log(1 + odds). One logarithm of the product is far quicker, unless that overflows."""
    product = 1.0
    for draw in range(len(odds)):
        product *= 1 + odds[draw]
    if product < math.inf:
        return math.log(product)
    total = 0.0
    for draw in range(len(odds)):
        total += math.log(1 + odds[draw])
    return total


@helper
def _sum_of_products(left: Array, right: Array) -> float:
    """Over the length of the left."""
    total = 0.0
    for place in range(len(left)):
        total += left[place] * right[place]
    return total


@helper
def _sum_of_fourth_powers(values: Array) -> float:
    total = 0.0
    for place in range(len(values)):
        square = values[place] * values[place]
        total += square * square
    return total
