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
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from netform.base.arrays import Array
from netform.base.threads import in_parallel
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.jackknife import jackknife, with_clusters
from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.optimum import Optimum
from netform.models.fitting.results import Context, Extract, Fit
from netform.models.heterogeneity.centring import centred
from netform.models.heterogeneity.problem import problem_of
from netform.models.heterogeneity.recurring import BY_PAIR
from netform.models.heterogeneity.settings import TetradLogit
from netform.models.heterogeneity.tetrads.criterion import Criterion
from netform.models.heterogeneity.tetrads.extraction import extract_tetrads
from netform.models.heterogeneity.tetrads.routes import criterion_of
from netform.models.heterogeneity.tetrads.variance import (
    Networks,
    papers_sharing,
    with_papers_errors,
    with_small_sample_errors,
)
from netform.models.terms.account import TermFacts, wave_count
from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample

_PAPERS_METHOD = "dyadic sandwich"
_NO_CYCLE = "no tetrad has two links that could be rewired"

# The warm start. These are rules of thumb, and bear on the time alone.
_ROUGH_STRIDE = 8  # it uses one task in this many
_ROUGH_TOLERANCE = 1e9  # times that of the final fit
_MOST_ROUGH_EVALUATIONS = 12  # a rough fit that needs more is probably on its way to infinity


@dataclass(frozen=True)
class TetradFacts(TermFacts):
    terms_stored: bool  # whether tetrads.parquet has its rows
    identifying_tetrads: int | None = None  # those with a cycle, if links are undirected
    identifying_share: float | None = None


def estimate(settings: TetradLogit, context: Context) -> Fit:
    problem = problem_of(settings, context)
    regressors = problem.regressors
    selection = problem.selection
    make_table, counts = extract_tetrads(regressors, selection, settings.max_stored_terms, context.threads)
    cycles = counts.terms
    if cycles:
        estimates = tetrad_logit(
            selection.samples,
            regressors.names,
            context.threads,
            problem.clustering,
            settings.small_sample,
            with_criterion=True,
        )
    else:
        estimates = no_estimates(regressors.names, _NO_CYCLE)
    return Fit(
        estimates,
        sample=replace(selection.sizes, terms=cycles),
        dropped=replace(selection.dropped, terms_with_a_missing_covariate=counts.terms_with_a_missing_covariate),
        not_selected=selection.not_selected,
        standard_errors=_PAPERS_METHOD,
        notes=problem.notes(),
        facts=TetradFacts(
            selection.facts.wave,
            selection.facts.base_levels,
            counts.stored,
            counts.identifying_tetrads,
            counts.identifying_share,
        ),
        warnings=problem.warnings(),
        extract=Extract("tetrads", make_table, counts),
    )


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
    tasks = sum(len(criterion.derivative_tasks(zero)) for criterion in criteria)
    if tasks == 0:
        return no_estimates(terms, _NO_CYCLE)
    cycles_roughly = sum(sample.total(LINK) ** 2 for sample in samples) / 4

    start = zero
    if tasks >= 2 * _ROUGH_STRIDE:
        start = _warm_start(criteria, zero, cycles_roughly, threads)
    optimum = _maximise(criteria, start, cycles_roughly, threads)

    with_errors = with_small_sample_errors if small_sample else with_papers_errors
    estimates = with_errors(optimum, terms, Networks(samples, criteria), papers_sharing(samples[0]), threads)
    if wave_count(samples) > 1:
        estimates = replace(estimates, method=f"{estimates.method or _PAPERS_METHOD}, {BY_PAIR}")
    if with_criterion and optimum.converged:
        parts = [task for criterion in criteria for task in criterion.criterion_tasks(optimum.beta)]
        estimates = replace(
            estimates, criterion=sum(in_parallel(operator.call, parts, threads, "Tetrad logit, criterion"))
        )
    if clustering:
        by_group = _derivatives_by_group(samples, criteria, optimum.beta, threads)
        return with_clusters(estimates, jackknife(clustering, optimum, by_group))
    return estimates


def _maximise(criteria: Sequence[Criterion], start: Array, cycles: float, threads: int, stride: int = 1) -> Optimum:
    """Newton's method. With a stride above 1, it uses only a regular sample of the tasks."""

    def derivatives(beta: Array) -> Sums:
        tasks = [task for criterion in criteria for task in criterion.derivative_tasks(beta)]
        chosen = tasks[stride // 2 :: stride]
        return add_up(list(in_parallel(operator.call, chosen, threads, "Tetrad logit, Newton step")))

    return maximise(derivatives, start, cycles)


def _warm_start(criteria: Sequence[Criterion], zero: Array, cycles: float, threads: int) -> Array:
    """A rough fit to some of the cycles, which saves about three passes over them all."""
    rough = _maximise(criteria, zero, _ROUGH_TOLERANCE * cycles, threads, _ROUGH_STRIDE)
    if rough.ok.all() and rough.evaluations < _MOST_ROUGH_EVALUATIONS:
        return rough.beta
    return zero


def _derivatives_by_group(
    samples: Sequence[Sample], criteria: Sequence[Criterion], beta: Array, threads: int
) -> Iterator[tuple[str, Sums]]:
    groups = []
    tasks = []
    for sample, criterion in zip(samples, criteria, strict=True):
        for task in criterion.derivative_tasks(beta):
            groups.append(sample.group)
            tasks.append(task)
    return zip(groups, in_parallel(operator.call, tasks, threads, "Tetrad logit, clusters"), strict=True)
