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

Stored results count the cycles under the name `terms`, as terms of that sum. Elsewhere, a term is a covariate.
The slow twin is `tetrad_logit` in tests/reference/tetrads.py.
"""

import itertools
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from netform.base.arrays import Array
from netform.base.threads import in_parallel
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.optimum import Optimum
from netform.models.fitting.results import Context, Extract, Fit
from netform.models.heterogeneity.centring import ABSORBED, centred
from netform.models.heterogeneity.settings import TetradLogit
from netform.models.heterogeneity.tetrads.criterion import Criterion
from netform.models.heterogeneity.tetrads.extraction import extract_tetrads
from netform.models.heterogeneity.tetrads.routes import criterion_of
from netform.models.terms.account import TermFacts
from netform.models.terms.dyads import LINK
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import Sample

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
    regressors = Regressors(context.panel, settings.terms, context.panel.period(settings.wave))
    selection = regressors.select()
    table, counts = extract_tetrads(regressors, selection, settings.max_stored_terms, context.threads)
    cycles = counts.terms
    if cycles:
        estimates = tetrad_logit(selection.samples, regressors.names, context.threads)
    else:
        estimates = no_estimates(regressors.names, _NO_CYCLE)
    return Fit(
        estimates,
        sample=replace(selection.sizes, terms=cycles),
        dropped=replace(selection.dropped, terms_with_a_missing_covariate=counts.terms_with_a_missing_covariate),
        standard_errors="dyadic sandwich",
        facts=TetradFacts(
            selection.facts.wave,
            selection.facts.base_levels,
            counts.stored,
            counts.identifying_tetrads,
            counts.identifying_share,
        ),
        warnings=selection.dropped.warnings(),
        extract=Extract("tetrads", table, counts),
    )


def tetrad_logit(samples: Sequence[Sample], terms: Sequence[str], threads: int = 1) -> Estimates:
    """β̂ = argmax Σ log p over the cycles of all the networks, with the variance H⁻¹ (Σ_d P_d P_d') H⁻¹.

    H = Σ p(1 − p) xx' is the negative Hessian. A cycle's score is (1 − p)x, and P_d sums the scores of the cycles that
    involve dyad d: all six dyads among its agents if links are undirected, and its four arcs if they are directed.
    The pairs il and jk count because the slides project each tetrad's score on all its six dyads. This is the sample
    analogue of their 36·Γ⁻¹Ω₂Γ⁻¹ ("Asymptotic Normality"), in which the 36 and the binomials cancel.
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
    variance = optimum.sandwich(_meat(criteria, optimum.beta, threads))
    return optimum.estimates(terms, variance, ABSORBED)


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


def _meat(criteria: Sequence[Criterion], beta: Array, threads: int) -> Array:
    """Σ_d P_d P_d' over the dyads of all the networks. Their tasks share one queue, so no thread waits."""
    owners = []
    tasks = []
    for criterion in criteria:
        for task in criterion.score_tasks(beta):
            owners.append(criterion)
            tasks.append(task)
    results = in_parallel(operator.call, tasks, threads, "Tetrad logit, standard errors")
    meat = np.zeros((len(beta), len(beta)))
    for criterion, own in itertools.groupby(zip(owners, results, strict=True), key=operator.itemgetter(0)):
        meat += criterion.meat(sum(result for _, result in own))
    return meat
