"""Simulated three-agent networks, under a chosen rule for which equilibrium is played."""

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.results import Replication
from netform.models.static_game.estimate import fit_triads
from netform.models.static_game.game import extreme_equilibrium
from netform.models.static_game.inference import region_test
from netform.models.static_game.settings import SmallNetworks


def simulate_counts(settings: SmallNetworks, rng: np.random.Generator) -> Array:
    shocks = np.triu(rng.logistic(size=(settings.networks, 3, 3)), 1)
    least, greatest = (
        extreme_equilibrium(shocks + shocks.transpose(0, 2, 1), settings.alpha, settings.gamma, top).sum(axis=(1, 2))
        // 2
        for top in (False, True)
    )
    chance = {"least": 0, "either": 0.5, "greatest": 1}[settings.equilibrium[0]]
    return np.bincount(np.where(rng.random(settings.networks) < chance, greatest, least).astype(int), minlength=4)


def replicate(settings: SmallNetworks, rng: np.random.Generator) -> Replication:
    counts = simulate_counts(settings, rng)
    p_value = region_test(counts, np.array([settings.alpha]), np.array([settings.gamma]))[0]
    statistics = {"region_covers_truth": float(p_value > 0.05), "share_of_triangles": counts[3] / counts.sum()}
    return Replication(
        {"alpha": settings.alpha, "gamma": settings.gamma}, {"static_game": fit_triads(counts)[0]}, statistics
    )
