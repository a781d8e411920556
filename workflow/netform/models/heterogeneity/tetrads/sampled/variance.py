"""The variance of the sampled tetrad logit, H⁻¹ · meat · H⁻¹, and the part of it that is due to the shuffle.

Let S be the weighted score of a drawn pair of links, and P its sum over one link's partners. Then

    meat = Σ PP' − Σ SS' + the products of scores that share any other dyad.

The first two sums take in the cycles that share a link, and each cycle with itself. They would do for a network that is
sparse everywhere. But a dyad that is linked with the chance p adds a share 1 − p of its variance as a link, and the
rest as an unlinked side. So they fall short in dense networks, among hubs, and where links are very local. `shared`
adds that rest, with the reverse of a link under reciprocity, and the same pair in other waves.

Given the data, only the shuffle is random. In a ring that has D drawn pairs, the variance of Σ S over all shuffles is

    D(1 − π)·(the mean SS' of a pair with itself − 2·that of two with a link in common + that of two with none).

The drawn pairs give each of the three means without bias. `simulation_error` has this for its meat, and says how far
the estimate may be from the one that has every partner. These formulas are ours.
The slow twin is `sampled_logit` in tests/reference/sampled.py.
"""

import operator
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.threads import in_parallel
from netform.models.heterogeneity.tetrads.sampled.ring import chances
from netform.models.heterogeneity.tetrads.sampled.shared import Group, Scored
from netform.models.heterogeneity.tetrads.sampled.sums import Drawn, Squares
from netform.models.terms.account import waves_of_each_group
from netform.models.terms.samples import Sample

_TITLE = "Tetrad logit, standard errors"


class Meat(NamedTuple):
    squares: Squares  # over all the networks
    shared: Array
    of_sampling: Array

    @property
    def whole(self) -> Array:
        return self.squares.by_link - self.squares.by_pair + self.shared


def meat_of(samples: Sequence[Sample], networks: Sequence[Drawn], beta: Array, threads: int) -> Meat:
    waves = []
    factors = []
    tasks = []
    for sample, drawn in zip(samples, networks, strict=True):
        link_scores = np.zeros((len(beta), len(drawn.network.w)))
        waves.append(Scored(sample, drawn, link_scores))
        factors.append(_sampling_factors(drawn))
        tasks += drawn.square_tasks(beta, factors[-1].on_pairs, link_scores)
    by_task = in_parallel(operator.call, tasks, threads, _TITLE)
    squares = Squares(*(sum(parts) for parts in zip(*by_task, strict=True)))

    groups = [Group([waves[number] for number in numbers], beta) for numbers in waves_of_each_group(samples)]
    shared_tasks = [task for group in groups for task in group.tasks()]
    shared = sum(in_parallel(operator.call, shared_tasks, threads, _TITLE), np.zeros_like(squares.by_link))
    of_sampling = sum(map(_sampling_by_links, waves, factors), squares.by_pair_by_ring)
    return Meat(squares, shared, of_sampling)


class _Factors(NamedTuple):
    """[ring]: what multiplies each of its sums in the variance over shuffles."""

    on_pairs: Array  # Σ SS'
    on_links: Array  # Σ PP'
    on_total: Array  # (Σ S)(Σ S)'


def _sampling_factors(drawn: Drawn) -> _Factors:
    """Over two pairs with a link in common, the products add up to Σ PP' − 2 Σ SS'. The rest of (Σ S)² has none."""
    rings = drawn.network.rings
    links, n = np.diff(rings.starts), drawn.design.partners.astype(float)
    pairs = links * n / 2
    with_a_link = links * n * (n - 1)  # how many such products there are
    with_none = pairs * (pairs - 1) - with_a_link
    scale = pairs * (1 - chances(rings, drawn.reach))  # zero in a ring that is drawn whole, where a count may be too
    own, one_link, no_link = (scale / np.maximum(count, 1) for count in (pairs, with_a_link, with_none))
    return _Factors(on_pairs=own + 4 * one_link + no_link, on_links=-2 * one_link - no_link, on_total=no_link)


def _sampling_by_links(wave: Scored, factors: _Factors) -> Array:
    rings, link_scores = wave.drawn.network.rings, wave.link_scores
    totals = np.array([np.bincount(rings.ring_of, own, len(rings.can_turn)) / 2 for own in link_scores])
    return (link_scores * factors.on_links[rings.ring_of]) @ link_scores.T + (totals * factors.on_total) @ totals.T
