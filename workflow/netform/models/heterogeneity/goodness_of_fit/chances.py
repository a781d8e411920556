"""Each pair's chances of a link at a fit's β, with effects that are fitted to the agents' degrees.

At their maximum, the effects would reproduce each degree d_i, chance included. A simulation adds its own chance to
that, so its degrees would vary too much, and with them its triangles: a true model would seem to have too many.
So the effects are fitted to degrees that have been shrunk towards m_i, the degree at the network's density:

    m_i + λ(d_i − m_i),    λ² = 1 − Σ v_i / Σ (d_i − m_i)²,    v_i = Σ_j p_ij(1 − p_ij)

Simulated degrees then vary about as much as the observed ones. This step is ours.
"""

import numpy as np

from netform.base.arrays import Array
from netform.models.heterogeneity.centring import centred
from netform.models.heterogeneity.goodness_of_fit.counts import Chances
from netform.models.heterogeneity.joint.agent_effects import AgentEffects, without_infinite_effects
from netform.models.heterogeneity.joint.mle import effects_of
from netform.models.heterogeneity.reciprocal.effects import ReciprocalEffects
from netform.models.terms.dyads import LINK, NO_LINK, entry_sources
from netform.models.terms.samples import Sample


def observed_chances(sample: Sample) -> Chances:
    """Those under which every draw is the observed network."""
    dyads = sample.dyads
    is_link = dyads.states == LINK
    arcs = np.zeros((sample.size, sample.size))
    arcs[entry_sources(dyads)[is_link], dyads.partners[is_link]] = 1
    return Chances(arcs, arcs * arcs.T)


def fitted_chances(sample: Sample, beta: Array, threads: int) -> Chances | None:
    """An agent whose effect is infinite keeps the links that were seen. None if the effects do not settle."""
    of_arc, of_both = observed_chances(sample)
    kept = without_infinite_effects(centred(sample))
    if kept.size == 0:
        return Chances(of_arc, of_both)
    effects = effects_of(kept, threads, store_weights=True)
    effects.profile(beta)
    effects.shift_expected_degrees(_shrinkage(effects))
    if not effects.converged:
        return None

    agents = np.searchsorted(sample.nodes, kept.nodes)
    among_the_kept = np.ix_(agents, agents)
    (by_side,) = effects.gather(lambda block, _side, _rows: (block.probability.copy(),))
    probability = by_side[: kept.size]
    is_fitted = probability > 0  # it is zero for a pair that is not in the sample
    if not isinstance(effects, ReciprocalEffects):
        of_arc[among_the_kept] = np.where(is_fitted, probability, of_arc[among_the_kept])
        return Chances(of_arc, of_arc * of_arc.T if sample.directed else of_arc)

    # With reciprocity, that probability is given the reverse link, so the pair's four states take its place.
    marginal, joint = effects.gather_pairs(lambda pairs, _: (pairs.mean.of_out, pairs.mean.of_both))
    of_arc[among_the_kept] = np.where(is_fitted, marginal, of_arc[among_the_kept])
    of_both = of_arc * of_arc.T  # right where either arc is held fixed
    of_both[among_the_kept] = np.where(is_fitted & is_fitted.T, joint, of_both[among_the_kept])
    return Chances(of_arc, of_both)


def _shrinkage(effects: AgentEffects) -> Array:
    """[effect]: (λ − 1)(d_i − m_i). If links are directed, the senders and the receivers share one λ."""
    sample = effects.sample
    sides = [False, True] if sample.directed else [False]
    degrees = np.concatenate([sample.count(LINK, by_receiver) for by_receiver in sides])
    pairs = degrees + np.concatenate([sample.count(NO_LINK, by_receiver) for by_receiver in sides])
    deviations = degrees - pairs * degrees.sum() / pairs.sum()
    by_chance = effects.row_variance.sum()
    in_all = float(deviations @ deviations)
    if in_all <= by_chance:
        return -deviations
    return (np.sqrt(1 - by_chance / in_all) - 1) * deviations
