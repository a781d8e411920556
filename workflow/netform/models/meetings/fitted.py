"""Second waves simulated at the posterior mean, from the user's first. Each is fitted with one chain."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from netform.models.fitting.estimates import fitted_truth
from netform.models.fitting.posterior import REPLICATION_DRAWS
from netform.models.fitting.results import Context, Replication
from netform.models.meetings.data import classes_of, rounds_of
from netform.models.meetings.estimate import chain_of, posterior_of
from netform.models.meetings.game import simulate
from netform.models.meetings.settings import Meetings


def replicator(
    settings: Meetings, context: Context, coefficients: pd.DataFrame
) -> Callable[[np.random.Generator], Replication]:
    game, truth = classes_of(settings, context.panel).game, fitted_truth(coefficients)
    truth["rounds"] = rounds = round(truth.get("rounds", rounds_of(settings, game)[0][0]))

    def replicate(rng: np.random.Generator) -> Replication:
        simulated = replace(game, after=simulate(game, np.array([truth[term] for term in game.terms]), rounds, rng))
        chains = [chain_of(settings, simulated, rng) for _ in range(settings.method == "exact")]
        return Replication(
            truth,
            {settings.method: posterior_of(settings, simulated, chains, rng, 1, REPLICATION_DRAWS)[1]},
            {"links_changed": simulated.changes().sum()},
        )

    return replicate
