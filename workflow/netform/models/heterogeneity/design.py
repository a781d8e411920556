"""The Monte Carlo design of Graham (2018): binary homophily, with skewed heterogeneity that depends on the type."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from netform.descriptives.summary import summarise
from netform.descriptives.tetrad_census import identifying_share, tetrad_census
from netform.models.fitting.newton import expit
from netform.models.fitting.results import Estimates, Replication
from netform.models.heterogeneity.conditional_mle import conditional_mle
from netform.models.heterogeneity.dyadic_logit import dyadic_logit
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.settings import DegreeHeterogeneity
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.terms.dyads import PRODUCT, Column, Sample, sample_of
from netform.models.terms.regressors import lagged_column
from netform.networks.network import Array, Network, from_matrix

_EFFECT_BY_TYPE = {"B.1": (-1 / 3, 0), "B.2": (-1, -2 / 3), "B.3": (-5 / 3, -4 / 3), "B.4": (-7 / 3, -2)}
_LAGGED_TRUTH = {"lag(link)": 1.0, "lag(shared_friends)": 0.1}


def link_indices(size: int, case: str, rng: np.random.Generator, directed: bool = False) -> tuple[Array, Array]:
    """The agents' types x, and x_i·x_j + A_i + A_j. If directed, an agent's two effects are drawn apart."""
    x = rng.choice([-1.0, 1.0], size)
    # The slides print twice this spread, but their own degree statistics come from this one.
    effects = np.where(x < 0, *_EFFECT_BY_TYPE[case]) + rng.beta(1 / 4, 3 / 4, (1 + directed, size)) - 1 / 4
    return x, np.outer(x, x) + effects[0, :, None] + effects[-1]


def draw_network(index: Array, rng: np.random.Generator, directed: bool = False) -> Network:
    return from_matrix(rng.random(index.shape) * (1 + np.exp(-index)) < 1, directed)


def run_estimators(
    names: Sequence[str], samples: list[Sample], terms: list[str], rng: np.random.Generator
) -> dict[str, Estimates]:
    joint = cache(lambda: joint_mle(samples, terms))
    estimators = {
        "dyadic_logit": lambda: dyadic_logit(samples, terms),
        "tetrad_logit": lambda: tetrad_logit(samples, terms),
        "joint_mle": lambda: joint().estimates(corrected=False),
        "joint_mle_corrected": lambda: joint().estimates(corrected=True),
        "joint_mle_raw_correction": lambda: joint().estimates(corrected=True, raw_covariates=True),
        "conditional_mle": lambda: conditional_mle(samples, terms, 1000, rng),
        "partial_effects": lambda: replace(
            joint().partial_effects(True), terms=[f"effect of {term}" for term in terms]
        ),
    }
    return {name: estimators[name]() for name in names}


def replicate(settings: DegreeHeterogeneity, rng: np.random.Generator) -> Replication:
    x, index = link_indices(settings.nodes, settings.cases[0], rng, settings.directed)
    network, columns, truth = draw_network(index, rng, settings.directed), [Column(PRODUCT, x)], {"product(x)": 1.0}
    if settings.lagged:
        columns += [lagged_column(network, what) for what in ("link", "shared_friends")]
        truth |= _LAGGED_TRUTH
        previous = network.adjacency().toarray().astype(float)
        index = index + truth["lag(link)"] * previous + truth["lag(shared_friends)"] * previous @ previous
        network = draw_network(index, rng, settings.directed)
    estimates = run_estimators(settings.estimators, [sample_of(network, columns)], list(truth), rng)
    if "partial_effects" in estimates:
        pairs = index[~np.eye(len(x), dtype=bool)]
        truth["effect of product(x)"] = float(np.mean(expit(pairs) * expit(-pairs)))
    summary = summarise(network)
    statistics = {name: summary[name] for name in ("mean_degree", "sd_degree", "transitivity", "giant_share")}
    if not settings.directed:
        statistics["identifying_share"] = identifying_share(tetrad_census(network.size, network.links))
    return Replication(truth, estimates, statistics)
