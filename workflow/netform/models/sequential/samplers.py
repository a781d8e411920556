"""Maximum likelihood without network effects, and two exact samplers of the posterior."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from netform.base.arrays import Array
from netform.models.bayesian import Bayesian
from netform.models.fitting.metropolis import NewtonProposal, sweeps
from netform.models.fitting.newton import add_up, maximise
from netform.models.fitting.optimum import Optimum
from netform.models.fitting.prior import Prior
from netform.models.sequential.likelihood import Met, School
from netform.models.sequential.meetings import play, random_order
from netform.models.sequential.times import MeetingTimes
from netform.models.terms.dyads import LINK, NO_LINK
from netform.models.terms.samples import Sample

_RESHUFFLED = 0.01


def maximum_likelihood(samples: Sequence[Sample], transfers: bool) -> Optimum:
    """Without network effects the order of meetings does not matter."""
    schools = [School(sample, [], transfers) for sample in samples]
    links, gaps = (sum(sample.total(state) for sample in samples) for state in (LINK, NO_LINK))
    start = np.zeros(len(schools[0].dyads.kinds))
    start[0] = np.log((links + 0.5) / (gaps + 0.5)) / 2
    return maximise(lambda theta: add_up([school.sums(theta) for school in schools]), start, 100 * links)


def dispersed_start(optimum: Optimum, prior: Prior, rng: np.random.Generator) -> Array:
    """Ten standard errors around the fit without network effects, as in the paper, though no wider than the prior."""
    count = len(optimum.beta)
    centre, spread = prior.mean.copy(), np.minimum(prior.sd, 0.1)
    centre[:count] = np.where(optimum.ok, optimum.beta, centre[:count])
    spread[:count] = np.minimum(
        np.where(optimum.ok, 10 * np.sqrt(np.abs(optimum.inverse_information.diagonal())), 0), prior.sd[:count]
    )
    return centre + spread * rng.normal(size=len(centre))


def _with_gradient(schools: Sequence[School], theta: Array) -> tuple[float, Array]:
    values, gradients = zip(*(school.with_gradient(theta) for school in schools), strict=True)
    return sum(values), np.sum(gradients, axis=0)


def sample_by_times(
    schools: Sequence[School], prior: Prior, theta: Array, settings: Bayesian, rng: np.random.Generator
) -> Array:
    """Each sweep moves every pair's meeting time, and then θ."""
    clocks = [MeetingTimes(school, theta, rng) for school in schools if school.effects]
    proposal, likelihood, draws = NewtonProposal(prior, bool(clocks)), partial(_with_gradient, schools), []
    informations: list[Array] = []
    for sweep in sweeps(settings):
        for clock in clocks:
            clock.update(theta)
        done = sweep + settings.warmup
        if done < 15 or (sweep < -10 and done % 10 == 0):
            informations = [
                *informations[-4:] * (done > 15),
                np.sum([school.information(theta) for school in schools], axis=0),
            ]
            proposal.set_information(np.mean(informations, axis=0))
        theta = (
            proposal.approach(theta, likelihood, rng) if done < 15 else proposal.step(theta, likelihood, rng, sweep < 0)
        )
        draws.append(theta)
    return np.array(draws[settings.warmup :])


def sample_as_in_paper(
    schools: Sequence[School], prior: Prior, theta: Array, settings: Bayesian, rng: np.random.Generator
) -> Array:
    """A random walk on θ; then 1% of the meetings are reshuffled, and all are replayed to judge the new order."""
    orders, no_shocks = [random_order(school, rng) for school in schools], np.empty(0)
    spares = [Met(*map(np.zeros_like, school.met)) for school in schools]
    for school, order in zip(schools, orders, strict=True):
        play(order, school.states, school.tastes(theta), no_shocks, school.met)
    shape, draws, scale = NewtonProposal(prior), [], 2.38 / np.sqrt(len(theta))
    for _ in range(10):
        shape.set_information(information := np.sum([school.information(theta) for school in schools], axis=0))
        theta = shape.approach(theta, partial(_with_gradient, schools), rng)
    root = np.linalg.cholesky(np.linalg.inv(information + np.diag(prior.sd**-2.0)))
    values = np.array([school.log_likelihood(theta) for school in schools])
    for sweep in sweeps(settings):
        proposed = theta + scale * root @ rng.normal(size=len(theta))
        new_values = np.array([school.log_likelihood(proposed) for school in schools])
        accepted = -rng.exponential() < (new_values - values).sum() + prior.log_density(proposed) - prior.log_density(
            theta
        )
        theta, values = (proposed, new_values) if accepted else (theta, values)
        scale *= np.exp((accepted - 0.25) / np.sqrt(10 + sweep + settings.warmup)) if sweep < 0 else 1
        for at, school in enumerate(schools if schools[0].effects else ()):
            order = orders[at].copy()
            chosen = rng.choice(len(order), min(max(round(_RESHUFFLED * len(order)), 3), len(order)), replace=False)
            order[chosen] = order[rng.permutation(chosen)]
            play(order, school.states, school.tastes(theta), no_shocks, spares[at])
            if -rng.exponential() < (value := school.log_likelihood(theta, spares[at])) - values[at]:
                orders[at], values[at], school.met, spares[at] = order, value, spares[at], school.met
        draws.append(theta)
    return np.array(draws[settings.warmup :])
