"""The Monte Carlo design of Graham (2018, "Monte Carlo: Data Generating Process").

Each agent has a type x of −1 or 1, W_ij = x_i·x_j, and β = 1. Effects are skewed, and their mean depends on the type.
"""

from dataclasses import replace

import numpy as np

from netform.base.arrays import Array
from netform.descriptives.summary import summarise
from netform.descriptives.tetrad_census import identifying_share, tetrad_census
from netform.models.fitting.logit import expit
from netform.models.fitting.results import Replication
from netform.models.heterogeneity.estimators import effect_of, run_estimators
from netform.models.heterogeneity.settings import DegreeHeterogeneity
from netform.models.terms.dyads import PRODUCT
from netform.models.terms.lags import lagged_link, lagged_shared_friends
from netform.models.terms.reciprocity import reverse_link
from netform.models.terms.samples import Column, sample_of
from netform.models.terms.vocabulary import RECIPROCITY
from netform.networks.network import Network, from_matrix

# From the slides: the mean effect of the agents with x = −1, and of those with x = 1.
_MEAN_EFFECTS = {"B.1": (-1 / 3, 0), "B.2": (-1, -2 / 3), "B.3": (-5 / 3, -4 / 3), "B.4": (-7 / 3, -2)}
# Around it, an effect is a Beta(¼, ¾) less its mean. The slides print twice that, but their degrees come from this.
_SHAPE_A = 1 / 4
_SHAPE_B = 3 / 4
# Our own choices.
_STATE_DEPENDENCE = 1.0
_TRANSITIVITY = 0.1


def replicate(settings: DegreeHeterogeneity, rng: np.random.Generator) -> Replication:
    if settings.waves > 1:
        return _replicate_pooled(settings, rng)
    x, index = link_indices(settings.nodes, settings.cases[0], rng, settings.directed)
    network = _draw(settings, index, rng)
    columns = [Column(PRODUCT, x)]
    truth = {"product(x)": 1.0}
    if settings.lagged:  # that network was the first wave, and the estimators get the second
        columns += [lagged_link(network), lagged_shared_friends(network)]
        truth |= {"lag(link)": _STATE_DEPENDENCE, "lag(shared_friends)": _TRANSITIVITY}
        previous = network.adjacency().toarray().astype(float)
        index = index + _STATE_DEPENDENCE * previous + _TRANSITIVITY * previous @ previous
        network = _draw(settings, index, rng)
    if settings.reciprocity is not None:
        columns.append(reverse_link(network))
        truth[RECIPROCITY] = settings.reciprocity
    estimates = run_estimators(settings.estimators, [sample_of(network, columns)], list(truth), rng)
    if "partial_effects" in estimates:
        truth |= _true_partial_effects(index, network, settings.reciprocity)
    return Replication(truth, estimates, _statistics(network))


def _replicate_pooled(settings: DegreeHeterogeneity, rng: np.random.Generator) -> Replication:
    """This is ours. Types last, effects are drawn afresh in each wave, and each pair may keep its shocks."""
    size = settings.nodes
    x = rng.choice([-1.0, 1.0], size)
    truth = {"product(x)": 1.0}
    if settings.reciprocity is not None:
        truth[RECIPROCITY] = settings.reciprocity
    shocks = rng.logistic(size=(size, size))
    samples = []
    partial_effects = []
    for wave in range(settings.waves):
        is_kept = np.triu(rng.random((size, size)) < settings.persistence, 1)
        shocks = np.where(is_kept | is_kept.T, shocks, rng.logistic(size=(size, size)))
        index = _index_of_types(x, settings.cases[0], rng, settings.directed)
        if settings.reciprocity is None:
            network = from_matrix(shocks < index, settings.directed)
            columns = [Column(PRODUCT, x)]
        else:
            network = _reciprocal_network(index, settings.reciprocity, shocks, shocks)
            columns = [Column(PRODUCT, x), reverse_link(network)]
        samples.append(sample_of(replace(network, wave=wave), columns))
        partial_effects.append(_true_partial_effects(index, network, settings.reciprocity))
    estimates = run_estimators(settings.estimators, samples, list(truth), rng)
    truth |= {name: float(np.mean([own[name] for own in partial_effects])) for name in partial_effects[0]}
    return Replication(truth, estimates, _statistics(network))


def _draw(settings: DegreeHeterogeneity, index: Array, rng: np.random.Generator) -> Network:
    if settings.reciprocity is None:
        return draw_network(index, rng, settings.directed)
    return draw_reciprocal_network(index, settings.reciprocity, rng)


def _true_partial_effects(index: Array, network: Network, reciprocity: float | None) -> dict[str, float]:
    off_diagonal = ~np.eye(len(index), dtype=bool)
    effects = {}
    if reciprocity is not None:
        effects[effect_of(RECIPROCITY)] = float((expit(index + reciprocity) - expit(index))[off_diagonal].mean())
        index = index + reciprocity * network.adjacency().toarray().T
    variance = expit(index) * expit(-index)
    effects[effect_of("product(x)")] = float(variance[off_diagonal].mean())  # β·v, with β = 1
    return effects


def link_indices(size: int, case: str, rng: np.random.Generator, directed: bool = False) -> tuple[Array, Array]:
    """The agents' types x, and x_i·x_j + A_i + A_j. If directed, an agent's two effects are drawn apart."""
    x = rng.choice([-1.0, 1.0], size)
    return x, _index_of_types(x, case, rng, directed)


def _index_of_types(x: Array, case: str, rng: np.random.Generator, directed: bool) -> Array:
    size = len(x)
    mean_effect = np.where(x < 0, *_MEAN_EFFECTS[case])

    def draw_effects() -> Array:
        return mean_effect + rng.beta(_SHAPE_A, _SHAPE_B, size) - _SHAPE_A / (_SHAPE_A + _SHAPE_B)

    as_sender = draw_effects()
    as_receiver = draw_effects() if directed else as_sender
    return np.outer(x, x) + as_sender[:, None] + as_receiver


def draw_network(index: Array, rng: np.random.Generator, directed: bool = False) -> Network:
    """Each pair links with probability Λ(index) = 1 / (1 + exp(−index))."""
    return from_matrix(rng.random(index.shape) * (1 + np.exp(-index)) < 1, directed)


def draw_reciprocal_network(index: Array, reciprocity: float, rng: np.random.Generator) -> Network:
    return _reciprocal_network(index, reciprocity, rng.logistic(size=index.shape), rng.logistic(size=index.shape))


def _reciprocal_network(index: Array, reciprocity: float, first_shocks: Array, second_shocks: Array) -> Network:
    """From the four states of reciprocal/pairs.py: one arc of a pair by its marginal chance, and then its reverse."""
    log_odds_of_first = index + np.logaddexp(0, index.T + reciprocity) - np.logaddexp(0, index.T)
    is_first = ~np.tri(len(index), dtype=bool)
    first = is_first & (first_shocks < log_odds_of_first)
    second = is_first.T & (second_shocks < index + reciprocity * first.T)
    return from_matrix(first | second, directed=True)


def _statistics(network: Network) -> dict[str, float]:
    summary = summarise(network)
    statistics = {name: summary[name] for name in ("mean_degree", "sd_degree", "transitivity", "giant_share")}
    if not network.directed:
        statistics["identifying_share"] = identifying_share(tetrad_census(network.size, network.links))
    return statistics
