"""The tetrad logit (Graham 2018, the slides headed "Tetrad Logit"), and its directed form (Jochmans 2018).

The model is `D_ij = 1(W_ij'β + A_i + A_j − U_ij ≥ 0)`, with U independent and logistic. Four agents form a *cycle* if
the round trip i, j, l, k is linked and unlinked in turn: ij and lk are linked, and ik and lj are observed and not
linked. The pairs il and jk may be anything.

    i ——— j          i     j
                        ╳
    l ——— k          l     k
    as observed      rewired

Rewiring changes nobody's degree. So, given that one of the two holds, the effects A cancel, and the observed one has
the probability

    p = Λ(x'β),    where x = W_ij + W_lk − W_ik − W_lj.

The estimate maximises Σ log p over all cycles. That is the slides' L_N(β) times 3·C(N, 4): a cycle's log p is their
l_ij,kl(β), and x is their S_ij,kl·W̃_ij,kl. If links are directed, i and l are the senders, and j and k the receivers.

The term `reciprocity` is the reverse link, D_ji. Given its reverse, an arc follows the same logit with that covariate.
Rewiring leaves the reverses of a cycle's four arcs as they are, so p is still a conditional probability.

Stored results count the cycles under the name `terms`, as terms of that sum. Elsewhere, a term is a covariate.
The slow twin is `tetrad_logit` in tests/reference/tetrads.py.
"""

import operator
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netform.base.arrays import Array
from netform.base.threads import in_parallel
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.jackknife import jackknife, with_clusters
from netform.models.fitting.optimum import Optimum
from netform.models.heterogeneity.centring import centred
from netform.models.heterogeneity.recurring import BY_PAIR
from netform.models.heterogeneity.tetrads.criterion import Criterion
from netform.models.heterogeneity.tetrads.routes import criterion_of
from netform.models.heterogeneity.tetrads.sampled.logit import Sampler
from netform.models.heterogeneity.tetrads.search import derivatives_by_group, maximum, task_count, warm_start
from netform.models.heterogeneity.tetrads.variance import (
    Networks,
    papers_sharing,
    with_papers_errors,
    with_small_sample_errors,
)
from netform.models.terms.account import wave_count
from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample

PAPERS_METHOD = "dyadic sandwich"
NO_CYCLE = "no tetrad has two links that could be rewired"

# The start of a large fit. These are rules of thumb, and bear on the time alone.
_LARGE_LINKS = 15_000  # in one network
_LINKS_A_PARTNER = 500
_EASED_TOLERANCE = 1000  # the last step is then about 1e-6 long, and leaves an error of about its square


def tetrad_logit(
    samples: Sequence[Sample],
    terms: Sequence[str],
    threads: int = 1,
    clustering: Clustering | None = None,
    small_sample: bool = False,
    with_criterion: bool = False,
) -> Estimates:
    """β̂ = argmax Σ log p over the cycles of all the networks. `variance` has its standard errors.

    The maximum itself takes one more pass, so it is found only if asked for.
    """
    samples = [centred(sample) for sample in samples]  # it spares products from rounding error, and leaves β as it is
    criteria = [criterion_of(sample) for sample in samples]
    zero = np.zeros(len(terms))
    if task_count(criteria, zero) == 0:
        return no_estimates(terms, NO_CYCLE)
    optimum = _maximum(samples, criteria, zero, threads)

    with_errors = with_small_sample_errors if small_sample else with_papers_errors
    estimates = with_errors(optimum, terms, Networks(samples, criteria), papers_sharing(samples[0]), threads)
    if wave_count(samples) > 1:
        estimates = replace(estimates, method=f"{estimates.method or PAPERS_METHOD}, {BY_PAIR}")
    if with_criterion and optimum.converged:
        parts = [task for criterion in criteria for task in criterion.criterion_tasks(optimum.beta)]
        estimates = replace(
            estimates, criterion=sum(in_parallel(operator.call, parts, threads, "Tetrad logit, criterion"))
        )
    if clustering:
        by_group = derivatives_by_group(samples, criteria, optimum.beta, threads)
        return with_clusters(estimates, jackknife(clustering, optimum, by_group))
    return estimates


def _maximum(samples: Sequence[Sample], criteria: Sequence[Criterion], zero: Array, threads: int) -> Optimum:
    """A large fit starts from one to a few cycles in a thousand, which is so near that two passes over all will do."""
    cycles_roughly = sum(sample.total(LINK) ** 2 for sample in samples) / 4
    most_links = max(sample.total(LINK) for sample in samples)
    if most_links >= _LARGE_LINKS:
        sampler = Sampler(samples, np.random.default_rng(0))  # the shuffle changes the path, and not the maximum
        rough = sampler.optimum(most_links // _LINKS_A_PARTNER, threads)
        if rough.ok.all():
            # Then the maximum over all the cycles is finite too, and needs no steps that tell it from an infinite one.
            return maximum(criteria, rough.beta, _EASED_TOLERANCE * cycles_roughly, threads)
    return maximum(criteria, warm_start(criteria, zero, cycles_roughly, threads), cycles_roughly, threads)
