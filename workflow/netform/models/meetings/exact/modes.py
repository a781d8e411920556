"""Find and weigh a posterior's second mode. This step is ours, and not the paper's.

Friends who meet more often and are dropped less readily change their links at much the same rates. So with `linked`
among the meeting terms the posterior can have two modes, and a chain stays in whichever it reaches first.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from netform.base.arrays import Array
from netform.models.fitting.metropolis import Gradient
from netform.models.fitting.prior import Prior
from netform.models.meetings.exact.chain import Chain, with_flips_moved
from netform.models.meetings.exact.given_flips import GivenFlips

_RIDGE = ["meeting:linked", "direct:intercept"]  # these rise together from one mode to the other

# Rules of thumb.
_SEARCH_DISTANCE = 3.0  # along the ridge, in each direction
_SEARCH_OPTIONS = {"gtol": 0.01, "maxfun": 150}
_DISTINCT = 2.0  # standard deviations between two modes
_STEPS_A_WARMUP_SWEEP = 2  # in the walk from one to the other

_IMPOSSIBLE = 1e100  # the search's loss where the likelihood is zero


def in_a_likely_mode(chain: Chain, rng: np.random.Generator) -> Chain:
    """Warm up in the other mode too, and draw one by their heights. Close heights then show as chains that disagree."""
    given = chain.given
    prior = chain.prior
    along_ridge = np.where(np.isin(given.game.terms, _RIDGE), _SEARCH_DISTANCE, 0.0)
    starts = [chain.theta - along_ridge, chain.theta + along_ridge]
    other = other_mode(chain.theta, starts, given.with_gradient, given.information(chain.theta), prior)
    if other is None:
        return chain

    rival = Chain(given, prior, other, chain.warmup)
    for _ in range(chain.warmup):
        rival.sweep(rng)
    here = chain.centre()
    there = rival.centre()
    gain = log_likelihood_gain(given, here, there, _STEPS_A_WARMUP_SWEEP * chain.warmup, rng)
    log_odds = gain + prior.log_density(there) - prior.log_density(here)
    if rng.logistic() < log_odds:  # with probability Λ(log_odds)
        return rival
    return chain


def other_mode(
    theta: Array, starts: Sequence[Array], likelihood: Gradient, information: Array, prior: Prior
) -> Array | None:
    """The first summit of the posterior, reached from `starts`, that is not the one above `theta`."""
    # The search is over steps from θ in units of the posterior's standard deviations.
    precision = information + np.diag(prior.sd**-2.0)
    scale = np.linalg.inv(np.linalg.cholesky(precision).T)

    def loss(step: Array) -> tuple[float, Array]:
        at = theta + scale @ step
        log_likelihood, gradient = likelihood(at)
        log_posterior = log_likelihood + float(prior.log_density(at))
        slope = (gradient + prior.gradient(at)) @ scale
        return min(-log_posterior, _IMPOSSIBLE), -slope

    def summit_above(start: Array) -> OptimizeResult:
        first_step = np.linalg.solve(scale, start - theta)
        return minimize(loss, first_step, method="L-BFGS-B", jac=True, options=_SEARCH_OPTIONS)

    own = summit_above(theta)
    for start in starts:
        summit = summit_above(start)
        if summit.fun < _IMPOSSIBLE and np.linalg.norm(summit.x - own.x) > _DISTINCT:
            return theta + scale @ summit.x
    return None


def log_likelihood_gain(given: GivenFlips, start: Array, end: Array, steps: int, rng: np.random.Generator) -> float:
    """log Pr(second wave | end) − log Pr(second wave | start), by integrating the score along the line between them.

    That is thermodynamic integration (Gelman and Meng 1998). The score at θ is the mean of the gradient given the
    flips, over their posterior at θ. The flips that are drawn lag behind θ, so the walk goes both ways. The tests
    compare it with the full likelihood of game/transitions.py.
    """
    midpoints = (np.arange(steps) + 0.5) / steps
    scores = []
    for share in np.concatenate([midpoints, midpoints[::-1]]):
        theta = start + share * (end - start)
        rounds = given.draw_rounds(theta, rng)
        given = with_flips_moved(given, theta, rounds, rng)
        scores.append(given.gradient(theta))
    return float(np.mean(scores, axis=0) @ (end - start))
