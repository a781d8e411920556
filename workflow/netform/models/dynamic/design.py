"""The Monte Carlo design of Graham (2016, section 4)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from netform.base.arrays import Array
from netform.descriptives.summary import summarise
from netform.models.dynamic.dynamic_logit import dynamic_logit
from netform.models.dynamic.settings import GeometricPanel, terms_with
from netform.models.dynamic.simulate import Theta, near_pairs, simulate_panel, theta_of_pairs
from netform.models.dynamic.stable.pooling import pooled_stable_dyads
from netform.models.dynamic.stable.stable_dyads import WINDOW, StableDyads, with_interactions
from netform.models.fitting.results import Replication
from netform.networks.network import Network


def replicate(settings: GeometricPanel, rng: np.random.Generator) -> Replication:
    truth = [settings.state_dependence, settings.transitivity, *(settings.interact or ())]
    terms = terms_with(["same(x)"] if settings.interact else [])
    _, pairs = near_pairs(settings.nodes, settings.degree[0], rng)
    if settings.interact:  # this is ours: each agent has one of two types
        types = rng.integers(2, size=settings.nodes)
        theta = theta_of_pairs(np.array(truth), _are_alike(types, pairs))
        waves = simulate_panel(settings.nodes, pairs, settings.waves, theta, rng, settings.turnover)
        stable = pooled_stable_dyads([waves], partial(_with_types, types), terms)
    else:
        waves = simulate_panel(settings.nodes, pairs, settings.waves, Theta(*truth), rng, settings.turnover)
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
    return Replication(dict(zip(terms, truth, strict=True)), estimates, statistics)


def _are_alike(types: Array, pairs: Array) -> Array:
    """[pair, 1]."""
    return (types[pairs[:, :1]] == types[pairs[:, 1:]]).astype(float)


def _with_types(types: Array, _window: Sequence[Network], found: StableDyads) -> StableDyads:
    return replace(found, x=with_interactions(found.x, _are_alike(types, found.pairs)))
