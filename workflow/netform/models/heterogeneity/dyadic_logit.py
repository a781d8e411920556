"""The common logit without agent effects: Pr(D_ij = 1) = Λ(α + W_ij'β).

Where degrees differ for unobserved reasons it is biased (Graham 2018, "Degree heterogeneity bias in basic model"),
which is its use here. The slow twin is `dyadic_logit` in tests/reference/fixed_effects.py.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.jackknife import jackknife, with_clusters
from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.optimum import Optimum
from netform.models.fitting.results import Context, Fit
from netform.models.heterogeneity.blocks import (
    Block,
    Side,
    block_of,
    information_of,
    log_likelihood_of,
    row_sums,
    sides_of,
)
from netform.models.heterogeneity.problem import problem_of
from netform.models.heterogeneity.recurring import scores_of, squares_of
from netform.models.heterogeneity.settings import CrossSection
from netform.models.terms.account import waves_of_each_group
from netform.models.terms.dyads import LINK, NO_LINK
from netform.models.terms.samples import Sample, with_intercept

Result = TypeVar("Result")
_LEAST_SHARE = 0.5  # a rule of thumb


def estimate(settings: CrossSection, context: Context) -> Fit:
    problem = problem_of(settings, context)
    selection = problem.selection
    return Fit(
        dyadic_logit(selection.samples, problem.regressors.names, context.threads, problem.clustering),
        sample=selection.sizes,
        dropped=selection.dropped,
        not_selected=selection.not_selected,
        standard_errors="dyadic-robust",
        notes=problem.notes(),
        facts=selection.facts,
        warnings=problem.warnings(),
    )


def dyadic_logit(
    samples: Sequence[Sample], terms: Sequence[str], threads: int = 1, clustering: Clustering | None = None
) -> Estimates:
    """With the variance H⁻¹ (Σ s_d s_e') H⁻¹, over all dyads d and e that share an agent. A score is s = (D − p)W.

    With two modes, that is Graham's (2024) variance: the products of each source's summed scores, plus those of each
    target's, less each pair's own. If waves are pooled, that takes in dyads of different waves.
    """
    terms = ["intercept", *terms]
    links = sum(sample.total(LINK) for sample in samples)
    gaps = sum(sample.total(NO_LINK) for sample in samples)
    if links + gaps == 0:
        return no_estimates(terms, "no dyad is observed")
    networks = [(sample, sides_of(with_intercept(sample))) for sample in samples]

    def over_blocks(work: Callable[[list[Side], Array, slice], Result], beta: Array) -> list[tuple[str, Result]]:
        """Each block's result, with its group."""
        results = []
        for sample, sides in networks:
            for result in sides[0].over_rows(partial(work, sides, beta), threads):
                results.append((sample.group, result))
        return results

    def derivatives(beta: Array) -> Sums:
        return add_up([sums for _, sums in over_blocks(_derivatives, beta)])

    start = np.zeros(len(terms))
    start[0] = np.log((links + 0.5) / (gaps + 0.5))  # the log odds of a link, kept finite
    optimum = maximise(derivatives, start, links)
    meat = np.zeros((len(terms), len(terms)))
    for numbers in waves_of_each_group(samples):
        meat += _meat_of([networks[number] for number in numbers], optimum.beta, threads)
    estimates = optimum.estimates(terms, optimum.sandwich(meat), "it is zero for every dyad")
    log_likelihood = sum(part for _, part in over_blocks(_log_likelihood, optimum.beta)) if optimum.converged else None
    estimates = replace(estimates, warnings=_if_too_small(estimates, optimum), log_likelihood=log_likelihood)
    if clustering:
        return with_clusters(estimates, jackknife(clustering, optimum, over_blocks(_derivatives, optimum.beta)))
    return estimates


def _meat_of(waves: Sequence[tuple[Sample, list[Side]]], beta: Array, threads: int) -> Array:
    """Of one group. The agents' sums have each pair with itself twice, once for each end."""

    def over_rows_of(sides_by_wave: list[list[Side]]) -> Array:
        scores = [
            scores_of(sides[0], sample.nodes, partial(_scores, sides, beta))
            for (sample, _), sides in zip(waves, sides_by_wave, strict=True)
        ]
        squares = squares_of(scores, len(beta), threads)
        return squares.by_agent - squares.by_pair / 2

    first_sample, _ = waves[0]
    if not first_sample.two_mode:
        return over_rows_of([sides for _, sides in waves])
    of_sources = over_rows_of([[by_source] for _, (by_source, _) in waves])
    of_targets = over_rows_of([[by_target] for _, (_, by_target) in waves])
    return of_sources + of_targets


def _block_of(side: Side, rows: slice, beta: Array, slot: int = 0) -> Block:
    """Without agents' effects."""
    return block_of(side, rows, beta, np.zeros(len(side.agents)), np.zeros(len(side.partners)), slot)


def _if_too_small(estimates: Estimates, optimum: Optimum) -> list[str]:
    """The meat is a difference, which can nearly cancel among few agents. A true variance is seldom so low."""
    plain_errors = np.sqrt(optimum.inverse_information.diagonal())
    terms = np.array(estimates.terms)[estimates.std_error < _LEAST_SHARE * plain_errors]
    if len(terms) == 0:
        return []
    return [
        f"The robust standard error is under half the plain logit's for {', '.join(terms)}. "
        "With few agents, do not trust it."
    ]


def _derivatives(sides: list[Side], beta: Array, rows: slice) -> Sums:
    """Σ (D − p)W and Σ v WW' over the pairs that these rows send."""
    block = _block_of(sides[0], rows, beta)
    is_directed = len(sides) == 2
    share = 1.0 if is_directed else 0.5  # an undirected dyad is in both its agents' rows
    information = share * information_of(block)
    gradient = share * row_sums(block.residual, block.w).sum(axis=0)
    return Sums(gradient, information, gross=information.diagonal())


def _log_likelihood(sides: list[Side], beta: Array, rows: slice) -> float:
    total = log_likelihood_of(_block_of(sides[0], rows, beta))
    is_directed = len(sides) == 2
    return total if is_directed else total / 2


def _scores(sides: list[Side], beta: Array, rows: slice) -> Array:
    """[i, term, j]: s_ij. With two sides, that is the sum of two arcs' scores."""
    blocks = [_block_of(side, rows, beta, slot) for slot, side in enumerate(sides)]
    return np.sum([block.w * block.residual[:, None] for block in blocks], axis=0)
