"""Pooled waves from the definition: one logit, with a dummy for each agent in each wave, and scores summed by pair."""

import numpy as np
from scipy.special import expit, log_expit

from reference.fixed_effects import long_form, partial_effects
from reference.logit import logit


def pairs_of(waves, directed):
    """[row, 2], in the order of `long_form`."""
    return np.concatenate([np.argwhere(~np.isnan(d) & (directed | ~np.tri(len(d), dtype=bool))) for d, _ in waves])


def pooled_mle(waves, directed):
    """Estimates, their errors, those of the partial effects, and the log likelihood. No effect may be infinite."""
    y, x, dummies = long_form(waves, directed)
    terms = x.shape[1]
    design = np.c_[x, dummies @ np.linalg.svd(dummies)[2][: np.linalg.matrix_rank(dummies)].T]
    theta, inverse, scores = logit(design, y)
    pairs = pairs_of(waves, directed)
    is_same_pair = (pairs[:, None] == pairs).all(axis=2)
    covariance = inverse @ scores.T @ is_same_pair @ scores @ inverse

    def average(theta):
        return partial_effects(x, theta, design @ theta).mean(axis=0)

    jacobian = np.array([(average(theta + step) - average(theta - step)) / 2e-6 for step in 1e-6 * np.eye(len(theta))])
    effect_errors = np.sqrt(np.diag(jacobian.T @ covariance @ jacobian))
    log_likelihood = log_expit((2 * y - 1) * (design @ theta)).sum()
    return theta[:terms], np.sqrt(covariance.diagonal()[:terms]), effect_errors, log_likelihood, expit(design @ theta)


def pooled_dyadic_logit(waves, directed):
    """Two rows are dependent if they share an agent, whatever their waves."""
    y, x, _ = long_form(waves, directed)
    beta, inverse, scores = logit(np.c_[np.ones(len(y)), x], y)
    pairs = pairs_of(waves, directed)
    share_an_agent = (pairs[:, None, :, None] == pairs[None, :, None, :]).any(axis=(2, 3))
    return beta, np.sqrt(np.diag(inverse @ scores.T @ share_an_agent @ scores @ inverse))
