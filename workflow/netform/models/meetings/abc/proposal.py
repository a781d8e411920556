"""The distribution from which ABC draws θ: a normal, mixed with a little of the prior. This form is ours."""

from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.prior import Prior

# Rules of thumb. The weights correct for the proposal, so these bear on precision.
_PRIOR_SHARE = 0.05  # of the mixture, which bounds the importance weights
_WIDENING = 2  # the normal's variance, over the posterior's
_LEAST_VARIANCE = 1e-8  # in any direction, as a share of the prior's


@dataclass(frozen=True)
class Proposal:
    prior: Prior
    mean: Array  # of the normal
    root: Array  # the lower Cholesky factor of its variance

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """[draw, term]."""
        noise = rng.normal(size=(count, len(self.mean)))
        is_from_prior = rng.random((count, 1)) < _PRIOR_SHARE
        return np.where(is_from_prior, self.prior.mean + self.prior.sd * noise, self.mean + noise @ self.root.T)

    def weights(self, theta: Array) -> Array:
        """For each of `theta[draw, term]`, prior / proposal, scaled to sum to 1.

        With a the prior's share, that is 1 / (a + (1 − a)·normal / prior).
        """
        standardised = np.linalg.solve(self.root, (theta - self.mean).T)
        # Less the constant that `Prior.log_density` leaves out.
        log_normal = -0.5 * (standardised**2).sum(axis=0) - np.log(self.root.diagonal() / self.prior.sd).sum()
        log_second_term = np.log(1 - _PRIOR_SHARE) + log_normal - self.prior.log_density(theta)
        log_weights = -np.logaddexp(np.log(_PRIOR_SHARE), log_second_term)
        return np.exp(log_weights - np.logaddexp.reduce(log_weights))

    def moved_towards(self, theta: Array, weights: Array) -> "Proposal":
        """The mean and widened variance of a pilot's draws, drawn towards this proposal if few carry the weight."""
        effective = effective_size(weights)
        trust = effective / (effective + len(self.mean))
        mean = (trust * weights) @ theta + (1 - trust) * self.mean
        centred = theta - weights @ theta
        from_pilot = (_WIDENING * trust * centred.T * weights) @ centred
        from_proposal = ((1 - trust) * self.root) @ self.root.T
        variance = self._no_wider_than_prior(from_pilot + from_proposal)
        return Proposal(self.prior, mean, np.linalg.cholesky(variance))

    def _no_wider_than_prior(self, variance: Array) -> Array:
        prior_scale = np.outer(self.prior.sd, self.prior.sd)
        shares, directions = np.linalg.eigh(variance / prior_scale)
        bounded = (directions * np.clip(shares, _LEAST_VARIANCE, 1)) @ directions.T
        return bounded * prior_scale


def effective_size(weights: Array) -> float:
    """1 / Σ weight², for weights that sum to 1."""
    return float(1 / (weights @ weights))
