"""The variance of the sampled tetrad logit, H⁻¹ · meat · H⁻¹, and the part of it that is due to the shuffle.

Let S be the weighted score of a drawn pair of links, and P its sum over one link's partners. Then

    meat = Σ PP' − Σ SS' + the products of scores that share any other dyad.

The first two sums take in the cycles that share a link, and each cycle with itself. They would do for a network that is
sparse everywhere. But a dyad that is linked with the chance p adds a share 1 − p of its variance as a link, and the
rest as an unlinked side. So they fall short in dense networks, among hubs, and where links are very local. `shared`
adds that rest, with the reverse of a link under reciprocity, and the same pair in other waves.

Given the data, only the shuffle is random. Write S as a part for each of its two links, plus a remainder. Every link
has n partners, so the links' parts add up to the same in every shuffle, and the remainders alone vary. With q = 1 − π,
each ring adds

    q · [(n + q) Σ SS' − Σ PP'] / (n − q)

to the variance of the score over shuffles. `simulation_error` has that for its meat. It says how far the estimate may
be from the one that has every partner. These formulas are ours.
The slow twin is `sampled_logit` in tests/reference/sampled.py.
"""

import operator
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.threads import in_parallel
from netform.models.heterogeneity.tetrads.sampled.shared import Group, Wave
from netform.models.heterogeneity.tetrads.sampled.sums import Drawn, Squares
from netform.models.terms.account import waves_of_each_group
from netform.models.terms.samples import Sample

_TITLE = "Tetrad logit, standard errors"


class Meat(NamedTuple):
    squares: Squares  # over all the networks
    shared: Array

    @property
    def whole(self) -> Array:
        return self.squares.by_link - self.squares.by_pair + self.shared


def meat_of(samples: Sequence[Sample], networks: Sequence[Drawn], beta: Array, threads: int) -> Meat:
    waves = []
    tasks = []
    for sample, drawn in zip(samples, networks, strict=True):
        link_scores = np.zeros((len(beta), len(drawn.network.w)))
        waves.append(Wave(sample, drawn, link_scores))
        tasks += drawn.square_tasks(beta, link_scores)
    by_task = in_parallel(operator.call, tasks, threads, _TITLE)
    squares = Squares(*(sum(parts) for parts in zip(*by_task, strict=True)))

    groups = [Group([waves[number] for number in numbers], beta) for numbers in waves_of_each_group(samples)]
    shared_tasks = [task for group in groups for task in group.tasks()]
    shared = sum(in_parallel(operator.call, shared_tasks, threads, _TITLE), np.zeros_like(squares.by_link))
    return Meat(squares, shared)
