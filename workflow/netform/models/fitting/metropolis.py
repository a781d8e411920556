"""What the Markov chains share: their sweeps, and a Metropolis–Hastings step on θ that uses the gradient."""

from collections.abc import Callable, Iterable

import numpy as np
from tqdm import tqdm

from netform.base.arrays import Array
from netform.models.bayesian import Bayesian
from netform.models.fitting.prior import Prior

Gradient = Callable[[Array], tuple[float, Array]]  # from θ to the log likelihood and its gradient

# Tuning, by rules of thumb. It stops with the warm-up, so it bears on how fast a chain mixes and not on its target.
_WANTED_ACCEPTANCE = 0.65
_STRONGEST_PULL = 1.8  # at 2, the proposal would mirror θ in the mode and have no noise
_LARGEST_PULL_INDEX = 4.0  # Λ(4) = 0.98 of the strongest pull
_FIRST_ADJUSTMENT = 3
_ADJUSTMENT_DECAY = 0.6  # the n-th is n^−0.6 times the first, as in a Robbins–Monro search
_MOST_HALVINGS = 30


def sweeps(settings: Bayesian) -> Iterable[int]:
    """The numbers of a chain's sweeps, which are negative during the warm-up. Long chains show their progress."""
    return tqdm(range(-settings.warmup, settings.draws), "Chain", delay=5, mininterval=5, leave=False, disable=None)


class NewtonProposal:
    """Metropolis–Hastings steps for parameters whose conditional posterior is nearly normal.

    Take coordinates in which the posterior has about unit variance. There the gradient g(θ) of the log posterior is
    the Newton step, so θ + g(θ) estimates the mode. With z standard normal, the proposal is

        θ* = θ + pull·g(θ) + √(pull·(2 − pull))·z.

    This is the Metropolis-adjusted Langevin algorithm, preconditioned. It is an autoregression around the mode with
    coefficient 1 − pull, so a normal posterior would accept it always. A pull above 1 lands beyond the mode, which
    offsets the way that latent data hold θ near its last draw. Without latent data there is nothing to offset, and it
    stays below 1. The warm-up moves the pull up or down, so that about 65% of the proposals are accepted.
    """

    def __init__(self, prior: Prior, latent_data: bool = True) -> None:
        self.prior = prior
        self._strongest_pull = _STRONGEST_PULL if latent_data else 1.0
        self._pull_index = 0.0  # the pull is Λ of this, times the strongest
        self._adjustments = 0

    def set_information(self, information: Array) -> None:
        """Choose the coordinates, from the likelihood's negative Hessian."""
        root = np.linalg.cholesky(information + np.diag(self.prior.sd**-2.0))
        self._inverse_root = np.linalg.inv(root)

    def _newton_step(self, theta: Array, gradient: Array) -> Array:
        """g(θ), in the coordinates of unit variance, from the gradient of the log likelihood in θ's own."""
        return self._inverse_root @ (gradient + self.prior.gradient(theta))

    def step(self, theta: Array, likelihood: Gradient, rng: np.random.Generator, tune: bool) -> Array:
        """The next draw of θ."""
        pull = self._strongest_pull / (1 + np.exp(-self._pull_index))
        spread = np.sqrt(pull * (2 - pull))
        z = rng.normal(size=len(theta))
        log_likelihood, gradient = likelihood(theta)
        move = pull * self._newton_step(theta, gradient) + spread * z
        proposed = theta + self._inverse_root.T @ move

        new_log_likelihood, new_gradient = likelihood(proposed)
        z_back = -(move + pull * self._newton_step(proposed, new_gradient)) / spread  # would propose θ from θ*
        log_posterior_ratio = (
            new_log_likelihood - log_likelihood + self.prior.log_density(proposed) - self.prior.log_density(theta)
        )
        log_proposal_ratio = (z @ z - z_back @ z_back) / 2
        acceptance = np.exp(min(log_posterior_ratio + log_proposal_ratio, 0))
        if np.isnan(acceptance):  # the likelihood overflowed there
            acceptance = 0.0
        if tune:
            self._tune(acceptance)
        return proposed if rng.random() < acceptance else theta

    def _tune(self, acceptance: float) -> None:
        self._adjustments += 1
        change = (acceptance - _WANTED_ACCEPTANCE) * _FIRST_ADJUSTMENT / self._adjustments**_ADJUSTMENT_DECAY
        self._pull_index = min(self._pull_index + change, _LARGEST_PULL_INDEX)

    def approach(self, theta: Array, likelihood: Gradient, rng: np.random.Generator) -> Array:
        """For the start of the warm-up, where proposals would be refused: climb, and add noise. It is no exact step."""
        log_likelihood, gradient = likelihood(theta)
        step = self._inverse_root.T @ (self._newton_step(theta, gradient) + rng.normal(size=len(theta)))
        # The noise costs the log posterior about ½ for each parameter. Twice that is allowed.
        lowest = log_likelihood + self.prior.log_density(theta) - len(theta)
        for halvings in range(_MOST_HALVINGS):
            moved = theta + 0.5**halvings * step
            if likelihood(moved)[0] + self.prior.log_density(moved) > lowest:
                return moved
        return theta
