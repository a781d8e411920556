"""The paper's sampler (Christakis et al. 2010, section 5), a chain on θ and the order of meetings M. Its target is

    p(θ, M | D) ∝ p(θ) · Pr(D | M, θ).

Each sweep moves θ by a random walk, and then M by a small reshuffle. Both proposals are symmetric, so they drop out of
the acceptance ratios. The way that the random walk's variance is chosen is ours: the paper uses a pilot chain.
The slow twin is `summed_over_orders` in tests/reference/sequential.py, which gives the exact posterior for four agents.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from netform.base.arrays import Array
from netform.models.bayesian import Bayesian
from netform.models.fitting.metropolis import NewtonProposal, sweeps
from netform.models.fitting.prior import Prior
from netform.models.sequential.likelihood import blank_met
from netform.models.sequential.meetings import random_order, replay
from netform.models.sequential.school import School, joint_information, joint_likelihood

_SHARE_RESHUFFLED = 0.01  # the paper's p_M (section 5.2)
_FEWEST_RESHUFFLED = 3  # ours, for networks so small that this share is next to nothing

# Tuning, by rules of thumb. It stops with the warm-up, so it bears on how fast a chain mixes and not on its target.
_CLIMBS = 10
_FIRST_SCALE = 2.38  # over the square root of the number of parameters: the usual scale of a random walk
_WANTED_ACCEPTANCE = 0.25
_DAMPING = 10  # after n sweeps, the scale is adjusted in proportion to 1 / √(10 + n)


def sample_as_in_paper(
    schools: Sequence[School], prior: Prior, theta: Array, settings: Bayesian, rng: np.random.Generator
) -> Array:
    """[draw, parameter]: one chain from the start `theta`, without its warm-up."""
    orders = [_Order(school, rng) for school in schools]
    theta, information = _climb(schools, prior, theta, rng)
    walk = _RandomWalk(information, prior)
    log_likelihoods = _log_likelihoods(schools, theta)
    draws = []
    for sweep in sweeps(settings):
        # Section 5.1: θ* is accepted with probability min(1, Pr(D | M, θ*)·p(θ*) / (Pr(D | M, θ)·p(θ))).
        proposed = walk.propose(theta, rng)
        at_proposed = _log_likelihoods(schools, proposed)
        log_ratio = (at_proposed - log_likelihoods).sum() + prior.log_density(proposed) - prior.log_density(theta)
        accepted = _accepts(log_ratio, rng)
        if accepted:
            theta = proposed
            log_likelihoods = at_proposed
        if sweep < 0:
            walk.tune(accepted, done=sweep + settings.warmup)

        for number, order in enumerate(orders):
            if order.school.effects:
                log_likelihoods[number] = order.reshuffle(theta, log_likelihoods[number], rng)
        draws.append(theta)
    return np.array(draws[settings.warmup :])


def _log_likelihoods(schools: Sequence[School], theta: Array) -> Array:
    """[school]: log Pr(D | M, θ)."""
    return np.array([school.log_likelihood(theta) for school in schools])


def _accepts(log_ratio: float, rng: np.random.Generator) -> bool:
    """True with probability min(1, ratio). The logarithm of a uniform draw is minus an exponential one."""
    return -rng.exponential() < log_ratio


def _climb(schools: Sequence[School], prior: Prior, theta: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """A θ near the mode under the first order, and the information that guided the last step there."""
    climber = NewtonProposal(prior)
    for _ in range(_CLIMBS):
        information = joint_information(schools, theta)
        climber.set_information(information)
        theta = climber.approach(theta, partial(joint_likelihood, schools), rng)
    return theta, information


class _RandomWalk:
    """Proposes θ* ~ N(θ, Σ), where Σ is scale² times the normal approximation to θ's variance given M."""

    def __init__(self, information: Array, prior: Prior) -> None:
        variance = np.linalg.inv(information + np.diag(prior.sd**-2.0))
        self._root = np.linalg.cholesky(variance)
        self._scale = _FIRST_SCALE / np.sqrt(len(variance))

    def propose(self, theta: Array, rng: np.random.Generator) -> Array:
        return theta + (self._scale * self._root) @ rng.normal(size=len(theta))

    def tune(self, accepted: bool, done: int) -> None:
        acceptance = 1.0 if accepted else 0.0
        self._scale *= np.exp((acceptance - _WANTED_ACCEPTANCE) / np.sqrt(_DAMPING + done))


class _Order:
    """One school's M, which starts as a draw from its prior. It keeps the school's `met` in step with it."""

    def __init__(self, school: School, rng: np.random.Generator) -> None:
        self.school = school
        self._order = random_order(school, rng)
        self._spare_met = blank_met(school.size)  # for a proposed order
        replay(self._order, school.states, school.met)

    def reshuffle(self, theta: Array, log_likelihood: float, rng: np.random.Generator) -> float:
        """Section 5.2: M* is accepted with probability min(1, Pr(D | M*, θ) / Pr(D | M, θ)).

        Every meeting is replayed to judge it. `log_likelihood` is that of M; that of the order kept is returned.
        """
        school = self.school
        proposed = _partly_shuffled(self._order, rng)
        replay(proposed, school.states, self._spare_met)
        at_proposed = school.log_likelihood(theta, self._spare_met)
        if not _accepts(at_proposed - log_likelihood, rng):
            return log_likelihood
        self._order = proposed
        school.met, self._spare_met = self._spare_met, school.met
        return at_proposed


def _partly_shuffled(order: Array, rng: np.random.Generator) -> Array:
    """A copy in which a few meetings, chosen at random, trade places at random."""
    meetings = len(order)
    count = max(round(_SHARE_RESHUFFLED * meetings), _FEWEST_RESHUFFLED)
    chosen = rng.choice(meetings, min(count, meetings), replace=False)
    shuffled = order.copy()
    shuffled[chosen] = order[rng.permutation(chosen)]
    return shuffled
