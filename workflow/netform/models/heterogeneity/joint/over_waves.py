"""The joint MLE's variances when waves are pooled.

An estimate is off by about a sum over dyads and waves of (D − p)(W'c + a_i + a_j), for some c and a. For β̂ that is
I⁻¹ (D − p)W̃. Its variance is the sum of squares of `recurring`, in place of one that takes all dyads as independent.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from netform.base.arrays import Array
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
from netform.models.heterogeneity.recurring import scores_of, squares_of
from netform.models.terms.account import waves_of_each_group


def variance_over_waves(networks: Sequence[AgentEffects], c: Array, through_effects: Sequence[Array] = ()) -> Array:
    """Of several estimates, each a column of `c[term, estimate]` times the concentrated score.

    One that also rests on the effects has `through_effects[network][effect, estimate]` times their scores.
    """
    estimates = c.shape[1]
    variance = np.zeros((estimates, estimates))
    for numbers in waves_of_each_group([network.sample for network in networks]):
        waves = []
        for number in numbers:
            network = networks[number]
            a = -network.projection @ c
            if through_effects:
                a = a + through_effects[number]
            waves.append(scores_of(network.sides[0], network.sample.nodes, partial(network.influences, c, a)))
        first = networks[numbers[0]]
        by_pair = squares_of(waves, estimates, first.threads).by_pair
        is_by_arc = first.sample.directed and first.sample.reciprocity is None
        variance += by_pair if is_by_arc else by_pair / 2  # a pair is in both its agents' rows
    return variance
