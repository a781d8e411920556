"""The Monte Carlo design of Graham (2016, section 4)."""

from itertools import pairwise

import numpy as np

from netform.descriptives.summary import summarise
from netform.models.dynamic.dynamic_logit import dynamic_logit
from netform.models.dynamic.settings import GeometricPanel
from netform.models.dynamic.simulate import Theta, near_pairs, simulate_panel
from netform.models.dynamic.stable.pooling import pooled_stable_dyads
from netform.models.dynamic.stable.stable_dyads import WINDOW
from netform.models.fitting.results import Replication


def replicate(settings: GeometricPanel, rng: np.random.Generator) -> Replication:
    theta = Theta(settings.state_dependence, settings.transitivity)
    _, pairs = near_pairs(settings.nodes, settings.degree[0], rng)
    waves = simulate_panel(settings.nodes, pairs, settings.waves, theta, rng, settings.turnover)
    stable = pooled_stable_dyads([waves])
    estimators = {
        "stable_neighborhood_logit": lambda: stable.fit(),
        "stable_neighborhood_profile": lambda: stable.fit(profile=True),
        "stable_neighborhood_firth": lambda: stable.fit(firth=True, profile=True),
        "dynamic_logit": lambda: dynamic_logit(pairwise(waves))[0],
    }
    estimates = {str(name): estimators[name]() for name in settings.estimators}

    statistics = {"stable_dyads": float(len(stable.x))}
    summaries = [summarise(network) for network in waves[:WINDOW]]
    for name in ("mean_degree", "transitivity", "giant_share"):  # those of the paper's Table 1
        for wave, summary in enumerate(summaries):
            statistics[f"{name}_wave_{wave}"] = summary[name]
    return Replication(theta._asdict(), estimates, statistics)
