"""The four-state likelihood from its definition, with a dummy for each sender and each receiver.

`d[i, j]` is the whole network. `w[i, j]` is NaN for an arc that is not in the sample. θ is β, ρ, and then the effects.
"""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from scipy.special import softmax

from reference.fixed_effects import partial_effects

STATES = np.array(list(product((0, 1), repeat=2)))  # [state]: D_ij and D_ji


@dataclass
class FourStateFit:
    estimate: np.ndarray
    covariance: np.ndarray
    sandwich: np.ndarray  # by pair
    log_likelihood: float
    corrected: np.ndarray
    partial_effects: np.ndarray
    partial_effect_errors: np.ndarray
    corrected_partial_effects: np.ndarray


def arcs_with_finite_effects(d, in_sample):
    while True:
        links, gaps = in_sample & (d == 1), in_sample & (d == 0)
        kept = in_sample & np.outer(links.any(axis=1) & gaps.any(axis=1), links.any(axis=0) & gaps.any(axis=0))
        if (kept == in_sample).all():
            return kept
        in_sample = kept


def four_state_mle(d, w, z=None):
    """`z[i, j]` has what ρ multiplies, which is otherwise just 1."""
    size, _, covariates = w.shape
    z = np.ones((size, size, 1)) if z is None else z
    terms = covariates + z.shape[2]
    in_sample = ~np.isnan(w).any(axis=2) & ~np.eye(size, dtype=bool)
    is_free = arcs_with_finite_effects(d, in_sample)
    agent = np.eye(size)

    def arc(i, j, reverse=0):
        """What θ multiplies in the index of i → j."""
        return np.concatenate([np.nan_to_num(w[i, j]), reverse * z[i, j], agent[i], agent[j]])

    pairs = list(combinations(range(size), 2))
    t = np.array([[a * arc(i, j, reverse=b) + b * arc(j, i) for a, b in STATES] for i, j in pairs])
    is_allowed = np.array(
        [[(is_free[i, j] or a == d[i, j]) and (is_free[j, i] or b == d[j, i]) for a, b in STATES] for i, j in pairs]
    )
    observed = np.array([int(2 * d[i, j] + d[j, i]) for i, j in pairs])

    theta = np.zeros(t.shape[2])
    for _ in range(60):
        chances = softmax(np.where(is_allowed, t @ theta, -np.inf), axis=1)  # [pair, state]
        deviations = t - np.einsum("ps,psk->pk", chances, t)[:, None]
        information = np.einsum("ps,psk,psm->km", chances, deviations, deviations, optimize=True)
        covariance = np.linalg.pinv(information, rcond=1e-11, hermitian=True)
        residuals = deviations[np.arange(len(pairs)), observed]
        step = covariance @ residuals.sum(axis=0)
        theta += step / max(abs(step).max(), 1)

    # The noise in each agent's two effects has the inverse of their own information as its variance.
    noise = np.zeros_like(information)
    for i in range(size):
        own = np.ix_(*[[terms + i, terms + size + i]] * 2)
        noise[own] = np.linalg.pinv(information[own], rcond=1e-9)
    leverage = ((deviations @ noise) * deviations).sum(axis=2)
    bias = -covariance @ np.einsum("ps,psk->k", chances * leverage, deviations) / 2

    arcs = np.argwhere(is_free)
    x = np.array([arc(i, j, d[j, i]) for i, j in arcs])

    def by_arc(theta, shift=0.0):
        """[arc, term]: the partial effects given the reverse link, with every index moved by the shift."""
        return partial_effects(x[:, :terms], theta, x @ theta + shift)

    steps = 1e-5 * np.eye(len(theta))
    jacobian = np.array([(by_arc(theta + step) - by_arc(theta - step)).sum(axis=0) / 2e-5 for step in steps])
    slope = (by_arc(theta, 1e-4) - by_arc(theta, -1e-4)) / 2e-4
    curvature = (by_arc(theta, 1e-3) - 2 * by_arc(theta) + by_arc(theta, -1e-3)) / 1e-6
    index_variance = ((x @ noise) * x).sum(axis=1)
    own_pair = [pairs.index((min(i, j), max(i, j))) for i, j in arcs]
    noise_from_own_pair = ((x @ noise) * residuals[own_pair]).sum(axis=1)
    total = by_arc(theta).sum(axis=0)
    total_bias = bias @ jacobian + index_variance @ curvature / 2 + noise_from_own_pair @ slope
    dyads = in_sample.sum()
    return FourStateFit(
        estimate=theta[:terms],
        covariance=covariance[:terms, :terms],
        sandwich=(covariance @ residuals.T @ residuals @ covariance)[:terms, :terms],
        log_likelihood=np.log(chances[np.arange(len(pairs)), observed]).sum(),
        corrected=(theta - bias)[:terms],
        partial_effects=total / dyads,
        partial_effect_errors=np.sqrt(np.diag(jacobian.T @ covariance @ jacobian)) / dyads,
        corrected_partial_effects=(total - total_bias) / dyads,
    )
