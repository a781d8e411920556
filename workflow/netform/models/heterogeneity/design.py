"""The Monte Carlo design of Graham (2018): binary homophily, with skewed heterogeneity that depends on the type."""

import numpy as np

from netform.descriptives.summary import summarise
from netform.models.dyads import PRODUCT, Column, sample_of
from netform.models.heterogeneity.settings import DegreeHeterogeneity
from netform.models.heterogeneity.tetrad_logit import tetrad_logit
from netform.models.results import Replication
from netform.network import Array, Network, from_matrix

TERM = "product(x)"
_EFFECT_BY_TYPE = {"B.1": (-1 / 3, 0), "B.2": (-1, -2 / 3), "B.3": (-5 / 3, -4 / 3), "B.4": (-7 / 3, -2)}


def simulate(size: int, case: str, rng: np.random.Generator) -> tuple[Network, Array]:
    x = rng.choice([-1.0, 1.0], size)
    # The slides print twice this spread, but their own degree statistics come from this one.
    effects = np.where(x < 0, *_EFFECT_BY_TYPE[case]) + rng.beta(1 / 4, 3 / 4, size) - 1 / 4
    surplus = np.outer(x, x) + effects[:, None] + effects
    return from_matrix(rng.random((size, size)) * (1 + np.exp(-surplus)) < 1), x


def replicate(settings: DegreeHeterogeneity, rng: np.random.Generator) -> Replication:
    network, x = simulate(settings.nodes, settings.cases[0], rng)
    samples, summary = [sample_of(network, [Column(PRODUCT, x)])], summarise(network)
    statistics = {name: summary[name] for name in ("mean_degree", "sd_degree", "transitivity", "giant_share")}
    return Replication({TERM: 1.0}, {"tetrad_logit": tetrad_logit(samples, [TERM])}, statistics)
