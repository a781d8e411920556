"""The Monte Carlo design of Graham (2016)."""

from itertools import pairwise

import numpy as np

from netform.descriptives.summary import summarise
from netform.models.dynamic.dynamic_logit import dynamic_logit
from netform.models.dynamic.settings import TERMS, GeometricPanel
from netform.models.dynamic.simulate import near_pairs, simulate_panel
from netform.models.dynamic.stable_dyads import stable_dyads
from netform.models.dynamic.stable_logit import stable_logit
from netform.models.fitting.results import Replication
from netform.networks.network import pair_keys


def replicate(settings: GeometricPanel, rng: np.random.Generator) -> Replication:
    size, theta = settings.nodes, (settings.state_dependence, settings.transitivity)
    _, pairs = near_pairs(size, settings.degree[0], rng)
    networks = simulate_panel(size, pairs, settings.waves, theta, rng, settings.turnover)
    found = [stable_dyads(networks[first : first + 4]) for first in range(settings.waves - 3)]
    x, outcome, stable = (np.concatenate([getattr(each, name) for each in found]) for name in ("x", "outcome", "pairs"))
    clusters = np.unique(pair_keys(stable, size), return_inverse=True)[1] if len(found) > 1 else None
    statistics = {"stable_dyads": float(len(x))}
    summaries = [summarise(network) for network in networks[:4]]
    for name in ("mean_degree", "transitivity", "giant_share"):
        statistics |= {f"{name}_wave_{wave}": summary[name] for wave, summary in enumerate(summaries)}
    estimators = {
        "stable_neighborhood_logit": lambda: stable_logit(x, outcome, clusters),
        "stable_neighborhood_profile": lambda: stable_logit(x, outcome, clusters, profile=True),
        "stable_neighborhood_firth": lambda: stable_logit(x, outcome, clusters, firth=True, profile=True),
        "dynamic_logit": lambda: dynamic_logit(pairwise(networks))[0],
    }
    estimates = {str(name): estimators[name]() for name in settings.estimators}
    return Replication(dict(zip(TERMS, theta, strict=True)), estimates, statistics)
