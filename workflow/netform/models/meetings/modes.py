"""Find and weigh a posterior's second mode.

Friends who meet more often and are dropped less readily change their links at much the same rates. So with `linked`
among the meeting terms the posterior can have two modes, and a chain stays in whichever it reaches first.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import minimize

from netform.base.arrays import Array
from netform.models.fitting.metropolis import Gradient
from netform.models.fitting.prior import Prior

_DISTINCT = 2.0  # standard deviations between two modes
_IMPOSSIBLE = 1e100


def other_mode(
    theta: Array, starts: Sequence[Array], likelihood: Gradient, information: Array, prior: Prior
) -> Array | None:
    """The first summit reached from `starts` that is not the one above `theta`."""
    scale = np.linalg.inv(np.linalg.cholesky(information + np.diag(prior.sd**-2.0)).T)

    def loss(step: Array) -> tuple[float, Array]:
        value, gradient = likelihood(at := theta + scale @ step)
        return min(-value - float(prior.log_density(at)), _IMPOSSIBLE), -(gradient + prior.gradient(at)) @ scale

    own, *others = (
        minimize(
            loss,
            np.linalg.solve(scale, start - theta),
            method="L-BFGS-B",
            jac=True,
            options={"gtol": 0.01, "maxfun": 150},
        )
        for start in (theta, *starts)
    )
    distinct = (each.x for each in others if each.fun < _IMPOSSIBLE and np.linalg.norm(each.x - own.x) > _DISTINCT)
    return next((theta + scale @ step for step in distinct), None)


def log_likelihood_gain(start: Array, end: Array, score: Callable[[Array], Array], steps: int) -> float:
    """By integrating the score along the line (Gelman and Meng 1998).

    `score` moves the latent data, and gives the gradient given them. They lag behind θ, so the walk goes both ways.
    """
    shares = (np.arange(steps) + 0.5) / steps
    scores = [score(start + share * (end - start)) for share in (*shares, *shares[::-1])]
    return float(np.mean(scores, axis=0) @ (end - start))
