"""The agents' effects absorb a shift of x in x_i·x_j.

Without its mean, a product of years or incomes keeps its digits.
"""

from dataclasses import replace

import numpy as np

from netform.models.terms.dyads import PRODUCT, Sample
from netform.networks.network import Array

ABSORBED = "the agents' own effects absorb it, or it does not vary"


def _shifts(sample: Sample) -> Array:
    values = sample.dyads.node_values
    if sample.size == 0:
        return np.zeros(len(values))
    far_from_zero = (values.min(axis=1) > 1) | (values.max(axis=1) < 0)
    return np.where((sample.dyads.kinds == PRODUCT) & far_from_zero, np.median(values, axis=1), 0)


def centred(sample: Sample) -> Sample:
    return replace(sample, dyads=sample.dyads._replace(node_values=sample.dyads.node_values - _shifts(sample)[:, None]))


def effects_shift(sample: Sample, beta: Array) -> Array:
    """How much of each agent's effect in the centred sample belongs to the products."""
    shifts = _shifts(sample)
    return (beta * shifts) @ (sample.dyads.node_values - shifts[:, None] / 2)
