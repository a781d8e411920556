"""Each pair's chances of a link at a fit's β, with effects that are fitted to the agents' degrees.

At their maximum, the effects would reproduce each degree d_i, chance included. A simulation adds its own chance to
that, so its degrees would vary too much, and with them its triangles: a true model would seem to have too many.
So the effects are fitted to degrees that have been shrunk towards m_i, the degree at the network's density:

    m_i + λ(d_i − m_i),    λ² = 1 − Σ v_i / Σ (d_i − m_i)²,    v_i = Σ_j p_ij(1 − p_ij)

Simulated degrees then vary about as much as the observed ones, and an agent without links has a finite effect.
This step is ours.
"""

import numpy as np

from netform.base.arrays import Array
from netform.models.heterogeneity.centring import centred
from netform.models.heterogeneity.goodness_of_fit.counts import Chances
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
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
    """None if the effects do not settle."""
    if sample.total(LINK) == 0 or sample.total(NO_LINK) == 0:
        return observed_chances(sample)
    sides = [False, True] if sample.directed else [False]  # the senders and the receivers share one λ
    degrees = np.concatenate([sample.count(LINK, by_receiver) for by_receiver in sides])
    pairs = degrees + np.concatenate([sample.count(NO_LINK, by_receiver) for by_receiver in sides])
    density = degrees.sum() / pairs.sum()
    deviations = degrees - density * pairs

    effects = effects_of(centred(sample), threads, store_weights=True)
    effects.move_to(beta)
    # Σ v depends on the effects. So it is first taken as though all pairs were alike, and then from that first fit.
    effects.shift_expected_degrees(_shifts(deviations, by_chance=density * (1 - density) * pairs.sum()))
    effects.shift_expected_degrees(_shifts(deviations, by_chance=effects.row_variance.sum()))
    return _chances_at(effects) if effects.converged else None


def _shifts(deviations: Array, by_chance: float) -> Array:
    """[effect]: (λ − 1)(d_i − m_i), from those deviations and Σ v_i."""
    in_all = float(deviations @ deviations)
    if in_all <= by_chance:
        return -deviations
    return (np.sqrt(1 - by_chance / in_all) - 1) * deviations


def _chances_at(effects: AgentEffects) -> Chances:
    probability = effects.probabilities()
    if not effects.sample.directed:
        return Chances(probability, probability)
    if not isinstance(effects, ReciprocalEffects):
        return Chances(probability, probability * probability.T)
    # With reciprocity, that probability is given the reverse link, so the pair's four states take its place.
    is_in_sample = probability > 0
    of_arc, of_both = effects.gather_pairs(lambda pairs, _: (pairs.mean.of_out, pairs.mean.of_both))
    return Chances(of_arc * is_in_sample, of_both * (is_in_sample & is_in_sample.T))
