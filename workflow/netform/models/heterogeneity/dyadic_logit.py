"""The common logit without agent effects.

Where degrees differ for unobserved reasons it is biased, which is its use here.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.results import Context, Estimates, Fit, no_estimates
from netform.models.heterogeneity.blocks import block_of, information_of, over_rows, row_sums, sides_of
from netform.models.heterogeneity.settings import CrossSection
from netform.models.terms.dyads import LINK, NO_LINK, Dyads, Sample, with_intercept
from netform.models.terms.regressors import Regressors, sample_warnings
from netform.networks.network import Array


def _sums(sides: list[Dyads], beta: Array, start: int, stop: int) -> Sums:
    no_effects = np.zeros(len(sides[0].sends))
    block = block_of(sides[0], start, stop, beta, no_effects, no_effects)
    share = len(sides) / 2
    information = share * information_of(block)
    return Sums(share * row_sums(block.residual, block.w).sum(axis=0), information, information.diagonal())


def _meat(sides: list[Dyads], beta: Array, start: int, stop: int) -> Array:
    """Scores may covary whenever two dyads share an agent. Summing by agent counts a pair with itself twice."""
    no_effects = np.zeros(len(sides[0].sends))
    blocks = [block_of(side, start, stop, beta, no_effects, no_effects, slot) for slot, side in enumerate(sides)]
    by_pair = np.sum([block.w * block.residual[:, None] for block in blocks], axis=0)
    by_agent = by_pair.sum(axis=2)
    return by_agent.T @ by_agent - np.matmul(by_pair, by_pair.transpose(0, 2, 1)).sum(axis=0) / 2


def dyadic_logit(samples: Sequence[Sample], terms: Sequence[str], threads: int = 1) -> Estimates:
    terms = ["intercept", *terms]
    networks = [(sample.size, sides_of(with_intercept(sample))) for sample in samples]
    links, gaps = (sum(sample.total(state) for sample in samples) for state in (LINK, NO_LINK))
    if links + gaps == 0:
        return no_estimates(terms, "no dyad is observed")

    def evaluate(beta: Array) -> Sums:
        return add_up(
            [part for size, sides in networks for part in over_rows(size, partial(_sums, sides, beta), threads)]
        )

    start = np.zeros(len(terms))
    start[0] = np.log((links + 0.5) / (gaps + 0.5))
    optimum = maximise(evaluate, start, links)
    meat = [part for size, sides in networks for part in over_rows(size, partial(_meat, sides, optimum.beta), threads)]
    return optimum.estimates(terms, optimum.sandwich(np.sum(meat, axis=0)), "it is zero for every dyad")


def estimate(settings: CrossSection, context: Context) -> Fit:
    regressors = Regressors(context.panel, settings.terms, context.panel.period(settings.wave))
    samples, account = regressors.samples()
    estimates = dyadic_logit(samples, regressors.names, context.threads)
    return Fit(
        estimates, account.pop("sample"), account | {"standard_errors": "dyadic-robust"}, sample_warnings(account)
    )
