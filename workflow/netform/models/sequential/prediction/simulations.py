"""Draws from the posterior predictive distribution of the network (Christakis et al. 2010, equation 2.2)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.sequential.meetings import simulate
from netform.models.sequential.problem import Problem

Networks = list[Array]  # [school]: its links, as rows (i, j)


def simulate_from_posterior(problem: Problem, model: str, chains: Sequence[pd.DataFrame], seed: int) -> list[Networks]:
    """The problem's schools, simulated once at each of some evenly spaced draws of θ.

    With one seed, two scenarios share their orders and shocks, so their difference is measured closely.
    """
    schools = problem.schools(model)
    draws = np.concatenate(chains)
    chosen = np.linspace(0, len(draws) - 1, problem.settings.simulations).astype(int)
    rng = np.random.default_rng(seed)
    simulations = []
    for theta in draws[chosen]:
        simulations.append([simulate(school, theta, rng).links for school in schools])
    return simulations
