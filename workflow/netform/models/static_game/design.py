"""Simulated three-agent networks, under a chosen rule for which equilibrium is played. It is not in the survey."""

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.results import Replication
from netform.models.static_game.estimate import fit_triads
from netform.models.static_game.game import SHAPES, TRIANGLE, extreme_equilibrium
from netform.models.static_game.likelihood_ratio import region_test
from netform.models.static_game.settings import SIGNIFICANCE, SmallNetworks

_CHANCE_OF_THE_GREATEST = {"least": 0, "either": 0.5, "greatest": 1}


def replicate(settings: SmallNetworks, rng: np.random.Generator) -> Replication:
    counts = simulate_counts(settings, rng)
    p_value = region_test(counts, np.array([settings.alpha]), np.array([settings.gamma])).item()
    return Replication(
        truth={"alpha": settings.alpha, "gamma": settings.gamma},
        estimates={"static_game": fit_triads(counts).estimates},
        statistics={
            "region_covers_truth": float(p_value > SIGNIFICANCE),
            "share_of_triangles": counts[TRIANGLE] / counts.sum(),
        },
    )


def simulate_counts(settings: SmallNetworks, rng: np.random.Generator) -> Array:
    """[shape]: how many networks have 0 to 3 links."""
    above_diagonal = np.triu(rng.logistic(size=(settings.networks, 3, 3)), k=1)
    shocks = above_diagonal + np.matrix_transpose(above_diagonal)  # [network, i, j]
    least = extreme_equilibrium(shocks, settings.alpha, settings.gamma, greatest=False)
    greatest = extreme_equilibrium(shocks, settings.alpha, settings.gamma, greatest=True)
    rule = settings.equilibrium[0]  # a replication is given one case
    plays_greatest = rng.random(settings.networks) < _CHANCE_OF_THE_GREATEST[rule]
    links = np.where(plays_greatest, _count_links(greatest), _count_links(least))
    return np.bincount(links, minlength=len(SHAPES))


def _count_links(d: Array) -> Array:
    """[network], from D[network, i, j]."""
    return d.sum(axis=(1, 2)).astype(int) // 2
