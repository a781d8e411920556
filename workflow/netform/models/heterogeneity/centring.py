"""The agents' effects absorb a shift of x in x_i·x_j, so a product can be centred without changing β.

A product of years or incomes then keeps its digits: (x_i − c)(x_j − c) = x_i·x_j − c(x_i − c/2) − c(x_j − c/2).
"""

from dataclasses import replace

import numpy as np

from netform.base.arrays import Array
from netform.models.terms.dyads import PRODUCT, TERM
from netform.models.terms.samples import Sample

ABSORBED = "the agents' own effects absorb it, or it does not vary"


def _shifts(sample: Sample) -> Array:
    """c for each term: its median if it is a product of values that are far from zero, and otherwise 0.

    The effects absorb no part of an interaction, so that stays as it is.
    """
    values = _values_of_terms(sample)
    if sample.size == 0:
        return np.zeros(len(values))
    is_plain_product = sample.dyads.kinds == PRODUCT
    is_plain_product[sample.dyads.further[:, TERM]] = False
    far_from_zero = (values.min(axis=1) > 1) | (values.max(axis=1) < 0)
    return np.where(is_plain_product & far_from_zero, np.median(values, axis=1), 0)


def _values_of_terms(sample: Sample) -> Array:
    return sample.dyads.node_values[: len(sample.dyads.kinds)]


def centred(sample: Sample) -> Sample:
    shifts = _shifts(sample)
    values = sample.dyads.node_values.copy()
    values[: len(shifts)] -= shifts[:, None]
    return replace(sample, dyads=sample.dyads._replace(node_values=values))


def effects_shift(sample: Sample, beta: Array) -> Array:
    """Σ β·c(x_i − c/2) over the terms: how much larger each agent's effect is in the centred sample."""
    shifts = _shifts(sample)
    return (beta * shifts) @ (_values_of_terms(sample) - shifts[:, None] / 2)
