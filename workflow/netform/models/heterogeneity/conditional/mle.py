"""The likelihood given the degrees (Graham 2018, "Conditional MLE"), by Monte Carlo (Geyer and Thompson 1992).

Among graphs with the observed degrees, the probability of one is proportional to exp(β'T), where T = Σ D_ij W_ij sums W
over its links. So the score is the observed T less its mean, and the information is its variance. Graphs are drawn at
one β, and reweighted to give those moments at any β nearby. The slow twin, which lists every graph, is
`conditional_mle` in tests/reference/fixed_effects.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from netform.base.arrays import Array
from netform.base.limits import require_memory
from netform.base.threads import in_parallel
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.jackknife import jackknife, with_clusters
from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.optimum import Optimum
from netform.models.fitting.results import Context, Fit
from netform.models.fitting.status import NOT_CONVERGED
from netform.models.heterogeneity.centring import ABSORBED, centred
from netform.models.heterogeneity.conditional.chain import Chain
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.problem import problem_of
from netform.models.heterogeneity.settings import ConditionalMle
from netform.models.terms.account import TermFacts
from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample

_BATCHES = 25  # of consecutive draws, whose means give the simulation error
_LARGEST_ERROR = 0.2  # of the simulation, in standard errors; it would widen them by 2%
_TOO_ROUGH = "the simulation error exceeds a fifth of the standard error; raise `draws`"
_BYTES_A_DRAW = 10.0  # for each term

# The short runs that bring β near the maximum. These are rules of thumb; distances are in standard errors.
_MOST_SHORT_RUNS = 30
_DRAWS_TO_EACH_OF_A_SHORT_RUN = 10
_SHORTEST_RUN = 200
_NEAR_ENOUGH = 0.5
_LONGEST_STEP = 2.0
_DAMPING = 0.7  # of a step shorter than 1, much of which is noise


@dataclass(frozen=True)
class ConditionalFacts(TermFacts):
    draws: int


@dataclass(frozen=True)
class _Draws:
    """One network's graphs, drawn at some β."""

    statistics: Array  # [draw, term]: T less the observed T
    mean_squares: Array  # of W

    def weights(self, shift: Array) -> Array:
        """That make them a sample from the distribution at β + shift."""
        return softmax(self.statistics @ shift)

    def derivatives(self, shift: Array) -> Sums:
        weights = self.weights(shift)
        mean = weights @ self.statistics
        deviations = self.statistics - mean
        variance = (deviations.T * weights) @ deviations
        return Sums(gradient=-mean, information=variance, gross=variance.diagonal() + self.mean_squares)


def estimate(settings: ConditionalMle, context: Context) -> Fit:
    problem = problem_of(settings, context)
    selection = problem.selection
    terms = problem.regressors.names
    return Fit(
        conditional_mle(selection.samples, terms, settings.draws, context.rng, context.threads, problem.clustering),
        sample=selection.sizes,
        dropped=selection.dropped,
        not_selected=selection.not_selected,
        standard_errors="inverse information",
        notes=problem.notes(),
        facts=ConditionalFacts(selection.facts.wave, selection.facts.base_levels, _whole_batches(settings.draws)),
        warnings=problem.warnings(),
    )


def conditional_mle(
    samples: Sequence[Sample],
    terms: Sequence[str],
    draws: int,
    rng: np.random.Generator,
    threads: int = 1,
    clustering: Clustering | None = None,
) -> Estimates:
    if any(sample.reciprocity is not None for sample in samples):
        # The reverse links change from one graph to the next, while the chain holds every covariate fixed.
        return no_estimates(terms, "conditional_mle cannot allow for reciprocity; use tetrad_logit or joint_mle")
    samples = [centred(sample) for sample in samples if sample.total(LINK) > 1]
    if not samples:
        return no_estimates(terms, "no other graph has these degrees")
    needed = sum(sample.size**2 + _BYTES_A_DRAW * draws * len(terms) for sample in samples)
    require_memory(needed, "conditional_mle", "Use tetrad_logit.")
    chains = [Chain(sample, stream) for sample, stream in zip(samples, rng.spawn(len(samples)), strict=True)]

    start = np.nan_to_num(joint_mle(samples, terms, threads).estimates(corrected=True).estimate)
    beta = _approach(chains, start, max(draws // _DRAWS_TO_EACH_OF_A_SHORT_RUN, _SHORTEST_RUN), threads)
    drawn = _draw(chains, beta, _whole_batches(draws), threads)
    best_shift = maximise(lambda shift: _derivatives(drawn, shift), np.zeros(len(terms)), observations=1)

    optimum = replace(best_shift, beta=beta + best_shift.beta)
    estimates = optimum.estimates(terms, optimum.inverse_information, ABSORBED)
    estimates = _with_simulation_error(estimates, _simulation_error(drawn, best_shift))
    if clustering:
        groups = [sample.group for sample in samples]
        derivatives = [network.derivatives(best_shift.beta) for network in drawn]
        return with_clusters(estimates, jackknife(clustering, optimum, zip(groups, derivatives, strict=True)))
    return estimates


def _whole_batches(draws: int) -> int:
    return draws // _BATCHES * _BATCHES


def _draw(chains: Sequence[Chain], beta: Array, draws: int, threads: int) -> list[_Draws]:
    def draw(chain: Chain) -> _Draws:
        return _Draws(chain.draw(beta, draws), chain.mean_squares)

    return list(in_parallel(draw, chains, threads, "Conditional MLE"))


def _derivatives(drawn: Sequence[_Draws], shift: Array) -> Sums:
    return add_up([network.derivatives(shift) for network in drawn])


def _approach(chains: Sequence[Chain], beta: Array, draws: int, threads: int) -> Array:
    """Reweighting is reliable only near the β that the draws came from. So Newton steps on short runs come first."""
    for _ in range(_MOST_SHORT_RUNS):
        gradient, information, gross = _derivatives(_draw(chains, beta, draws, threads), np.zeros(len(beta)))
        ridge = np.diag(1e-9 * gross + 1e-300)  # for a term that does not vary
        step = np.linalg.solve(information + ridge, gradient)
        distance = abs(float(gradient @ step)) ** 0.5
        if distance < _NEAR_ENOUGH:
            break
        if distance > _LONGEST_STEP:
            step = step / (distance / _LONGEST_STEP)
        elif distance <= 1:
            step = step * _DAMPING
        beta = beta + step
    return beta


def _simulation_error(drawn: Sequence[_Draws], best_shift: Optimum) -> Array:
    """By batch means: β̂ is off by H⁻¹ times the error in the mean of T, a sum over nearly independent batches."""
    terms = len(best_shift.beta)
    by_batch = np.zeros((terms, _BATCHES))
    for network in drawn:
        weighted = network.statistics.T * network.weights(best_shift.beta)
        by_batch += weighted.reshape(terms, _BATCHES, -1).sum(axis=2)
    return np.sqrt(_BATCHES * (best_shift.inverse_information @ by_batch).var(axis=1, ddof=1))


def _with_simulation_error(estimates: Estimates, error: Array) -> Estimates:
    too_rough = error > _LARGEST_ERROR * estimates.std_error
    return replace(
        estimates,
        estimate=np.where(too_rough, np.nan, estimates.estimate),
        std_error=np.where(too_rough, np.nan, estimates.std_error),
        status=np.where(too_rough, NOT_CONVERGED, estimates.status).tolist(),
        note=np.where(too_rough, _TOO_ROUGH, estimates.note).tolist(),
        columns={"simulation_error": np.where(estimates.ok, error, np.nan)},
    )
