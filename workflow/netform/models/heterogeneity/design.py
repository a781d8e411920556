"""The Monte Carlo design of Graham (2018, "Monte Carlo: Data Generating Process").

Each agent has a type x of −1 or 1, W_ij = x_i·x_j, and β = 1. Effects are skewed, and their mean depends on the type.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from netform.base.arrays import Array
from netform.descriptives.summary import summarise
from netform.descriptives.tetrad_census import identifying_share, tetrad_census
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.logit import expit
from netform.models.fitting.results import Replication
from netform.models.heterogeneity.conditional.mle import conditional_mle
from netform.models.heterogeneity.dyadic_logit import dyadic_logit
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.settings import DegreeHeterogeneity
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.terms.dyads import PRODUCT
from netform.models.terms.lags import lagged_link, lagged_shared_friends
from netform.models.terms.samples import Column, Sample, sample_of
from netform.networks.network import Network, from_matrix

# From the slides: the mean effect of the agents with x = −1, and of those with x = 1.
_MEAN_EFFECTS = {"B.1": (-1 / 3, 0), "B.2": (-1, -2 / 3), "B.3": (-5 / 3, -4 / 3), "B.4": (-7 / 3, -2)}
# Around it, an effect is a Beta(¼, ¾) less its mean. The slides print twice that, but their degrees come from this.
_SHAPE_A = 1 / 4
_SHAPE_B = 3 / 4
# Our own choices.
_STATE_DEPENDENCE = 1.0
_TRANSITIVITY = 0.1
_CONDITIONAL_DRAWS = 1000


def replicate(settings: DegreeHeterogeneity, rng: np.random.Generator) -> Replication:
    x, index = link_indices(settings.nodes, settings.cases[0], rng, settings.directed)
    network = draw_network(index, rng, settings.directed)
    columns = [Column(PRODUCT, x)]
    truth = {"product(x)": 1.0}
    if settings.lagged:  # that network was the first wave, and the estimators get the second
        columns += [lagged_link(network), lagged_shared_friends(network)]
        truth |= {"lag(link)": _STATE_DEPENDENCE, "lag(shared_friends)": _TRANSITIVITY}
        previous = network.adjacency().toarray().astype(float)
        index = index + _STATE_DEPENDENCE * previous + _TRANSITIVITY * previous @ previous
        network = draw_network(index, rng, settings.directed)
    estimates = run_estimators(settings.estimators, [sample_of(network, columns)], list(truth), rng)
    if "partial_effects" in estimates:
        off_diagonal = index[~np.eye(len(x), dtype=bool)]
        truth["effect of product(x)"] = float(np.mean(expit(off_diagonal) * expit(-off_diagonal)))  # β·v, with β = 1
    return Replication(truth, estimates, _statistics(network))


def link_indices(size: int, case: str, rng: np.random.Generator, directed: bool = False) -> tuple[Array, Array]:
    """The agents' types x, and x_i·x_j + A_i + A_j. If directed, an agent's two effects are drawn apart."""
    x = rng.choice([-1.0, 1.0], size)
    mean_effect = np.where(x < 0, *_MEAN_EFFECTS[case])

    def draw_effects() -> Array:
        return mean_effect + rng.beta(_SHAPE_A, _SHAPE_B, size) - _SHAPE_A / (_SHAPE_A + _SHAPE_B)

    as_sender = draw_effects()
    as_receiver = draw_effects() if directed else as_sender
    return x, np.outer(x, x) + as_sender[:, None] + as_receiver


def draw_network(index: Array, rng: np.random.Generator, directed: bool = False) -> Network:
    """Each pair links with probability Λ(index) = 1 / (1 + exp(−index))."""
    return from_matrix(rng.random(index.shape) * (1 + np.exp(-index)) < 1, directed)


def run_estimators(
    names: Sequence[str], samples: list[Sample], terms: list[str], rng: np.random.Generator
) -> dict[str, Estimates]:
    joint = cache(lambda: joint_mle(samples, terms))  # one fit serves all that rest on it
    effect_names = [f"effect of {term}" for term in terms]
    estimators = {
        "dyadic_logit": lambda: dyadic_logit(samples, terms),
        "tetrad_logit": lambda: tetrad_logit(samples, terms),
        "joint_mle": lambda: joint().estimates(corrected=False),
        "joint_mle_corrected": lambda: joint().estimates(corrected=True),
        "joint_mle_raw_correction": lambda: joint().estimates(corrected=True, raw_covariates=True),
        "conditional_mle": lambda: conditional_mle(samples, terms, _CONDITIONAL_DRAWS, rng),
        "partial_effects": lambda: replace(joint().partial_effects(corrected=True), terms=effect_names),
    }
    return {name: estimators[name]() for name in names}


def _statistics(network: Network) -> dict[str, float]:
    summary = summarise(network)
    statistics = {name: summary[name] for name in ("mean_degree", "sd_degree", "transitivity", "giant_share")}
    if not network.directed:
        statistics["identifying_share"] = identifying_share(tetrad_census(network.size, network.links))
    return statistics
