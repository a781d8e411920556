"""The tetrad logit's variance, H⁻¹ · meat · H⁻¹. `logit` defines the notation.

H = Σ p(1 − p) xx' is the negative Hessian, and a cycle's score is s = (1 − p)x. Cycles are dependent if they share a
dyad, so the meat sums the scores by dyad.

**The paper's meat** is Σ_d P_d P_d', where P_d sums the scores of the cycles that involve dyad d: all six dyads among
its agents if links are undirected, and its four arcs if they are directed. The pairs il and jk count because the slides
project each tetrad's score on all its six dyads. This is the sample analogue of their 36·Γ⁻¹Ω₂Γ⁻¹ ("Asymptotic
Normality"), in which the 36 and the binomials cancel.

**The small-sample meat** is Σ_d Q_d Q_d' − 3 Σ ss', where Q_d sums the scores of the cycles that have d as one of their
four sides. It counts each cycle's own square once, where the paper's counts it six times, or four if directed. It is
ours, and need not be positive definite.

With reciprocity, an arc and its reverse are dependent, so in either meat they are one dyad. If waves are
pooled, a dyad's P_d or Q_d adds up its scores in all of them.
The slow twin is `tetrad_logit` in tests/reference/tetrads.py.
"""

import itertools
import operator
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.threads import in_parallel
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.optimum import Optimum
from netform.models.heterogeneity.centring import ABSORBED
from netform.models.heterogeneity.recurring import squares_of
from netform.models.heterogeneity.tetrads.criterion import Criterion, Sharing, over_dyads
from netform.models.heterogeneity.tetrads.streamed import Streamed
from netform.models.terms.account import wave_count, waves_of_each_group
from netform.models.terms.samples import Sample

_LEAST_EIGENVALUE = 1e-9  # of the variance, in units of H⁻¹'s diagonal; less is rounding error
_FALLBACK = "The small-sample variance is not positive definite here, so the standard errors are the usual ones."


class Networks(NamedTuple):
    samples: Sequence[Sample]
    criteria: Sequence[Criterion]  # one for each


def papers_sharing(sample: Sample) -> Sharing:
    return Sharing(diagonals=not sample.directed, both_directions=sample.reciprocity is not None)


def with_papers_errors(
    optimum: Optimum, terms: Sequence[str], networks: Networks, sharing: Sharing, threads: int
) -> Estimates:
    meat = _products_by_dyad(networks, optimum.beta, sharing, threads)
    return optimum.estimates(terms, optimum.sandwich(meat), ABSORBED)


def with_small_sample_errors(
    optimum: Optimum, terms: Sequence[str], networks: Networks, sharing: Sharing, threads: int
) -> Estimates:
    """If that variance is not positive definite, all the terms get the paper's, with a warning."""
    by_side = _products_by_dyad(networks, optimum.beta, sharing._replace(diagonals=False), threads)
    own_squares = _own_squares(networks.criteria, optimum.beta, threads)
    variance = optimum.sandwich(by_side - 3 * own_squares)
    if not _is_positive_definite(variance, optimum):
        return replace(with_papers_errors(optimum, terms, networks, sharing, threads), warnings=[_FALLBACK])
    estimates = replace(optimum.estimates(terms, variance, ABSORBED), method="dyadic sandwich, for small samples")
    # Cycles that share a side err in the same direction, so the true variance is above that of independent cycles.
    has_collapsed = estimates.ok & (variance.diagonal() < optimum.sandwich(own_squares).diagonal())
    if has_collapsed.any():
        names = ", ".join(np.array(terms)[has_collapsed])
        warning = f"The data are too few for a small-sample error of {names}: it is implausibly small."
        return replace(estimates, warnings=[warning])
    return estimates


def _products_by_dyad(networks: Networks, beta: Array, sharing: Sharing, threads: int) -> Array:
    """Σ_d P_d P_d' over the dyads of all the networks."""
    samples, criteria = networks
    if wave_count(samples) <= 1:
        return _products_in_one_wave(criteria, beta, sharing, threads)
    over_ordered_pairs = np.zeros((len(beta), len(beta)))
    for numbers in waves_of_each_group(samples):
        waves = [Streamed(samples[number]).dyad_scores(beta, sharing) for number in numbers]
        over_ordered_pairs += squares_of(waves, len(beta), threads).by_pair
    return over_dyads(over_ordered_pairs, samples[0].directed, sharing)


def _products_in_one_wave(criteria: Sequence[Criterion], beta: Array, sharing: Sharing, threads: int) -> Array:
    """The networks' tasks share one queue, so no thread waits."""
    owners = []
    tasks = []
    for criterion in criteria:
        for task in criterion.score_tasks(beta, sharing):
            owners.append(criterion)
            tasks.append(task)
    results = in_parallel(operator.call, tasks, threads, "Tetrad logit, standard errors")
    meat = np.zeros((len(beta), len(beta)))
    for criterion, own in itertools.groupby(zip(owners, results, strict=True), key=operator.itemgetter(0)):
        meat += criterion.meat(sum(result for _, result in own), sharing)
    return meat


def _own_squares(criteria: Sequence[Criterion], beta: Array, threads: int) -> Array:
    """Σ ss'."""
    tasks = [task for criterion in criteria for task in criterion.own_square_tasks(beta)]
    return np.sum(list(in_parallel(operator.call, tasks, threads, "Tetrad logit, standard errors")), axis=0)


def _is_positive_definite(variance: Array, optimum: Optimum) -> bool:
    """Among the terms that have an estimate."""
    ok = optimum.ok
    scale = np.sqrt(optimum.inverse_information.diagonal()[ok])
    eigenvalues = np.linalg.eigvalsh(variance[np.ix_(ok, ok)] / np.outer(scale, scale))
    return bool((eigenvalues > _LEAST_EIGENVALUE).all())
