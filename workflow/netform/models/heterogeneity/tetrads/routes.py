"""The choice among three exact ways to sum over one network's cycles. It bears on the time, and on no result.

The limits and costs here are rules of thumb.
"""

import numpy as np

from netform.models.heterogeneity.tetrads.criterion import Criterion
from netform.models.heterogeneity.tetrads.patterns import Patterned
from netform.models.heterogeneity.tetrads.rectangles import Rectangular
from netform.models.heterogeneity.tetrads.streamed import Streamed
from netform.models.terms.dyads import LINK, LISTED
from netform.models.terms.samples import Sample

# Two of the routes store W for every pair.
_MOST_CELLS_FOR_PATTERNS = 2e7
_MOST_CELLS_FOR_RECTANGLES = 2e6
_MOST_TYPES = 8  # there are types⁴ patterns
_DENSE_DEGREE = 20  # above this mean degree, rectangles are wide enough to fill the vector registers


def criterion_of(sample: Sample) -> Criterion:
    dyads = sample.dyads
    size = sample.size
    terms = len(dyads.kinds)
    arcs = int((dyads.states == LINK).sum())
    cells = size**2 * terms
    if cells <= _MOST_CELLS_FOR_PATTERNS and LISTED not in dyads.kinds:
        # Agents are of one type if they agree on every attribute in use.
        types = np.unique(dyads.node_values, axis=1, return_inverse=True)[1].ravel()
        type_count = types.max(initial=0) + 1
        if type_count <= _MOST_TYPES and _patterns_are_quicker(size, arcs, terms, type_count):
            return Patterned(sample, types)
    if cells <= _MOST_CELLS_FOR_RECTANGLES and arcs > _DENSE_DEGREE * size:
        return Rectangular(sample)
    return Streamed(sample)


def _patterns_are_quicker(size: int, arcs: int, terms: int, types: int) -> bool:
    """By the rough nanoseconds of a whole fit."""
    matrix_products = size**3 * (terms + 1) / 8
    counting = 2 * (size * types) ** 2 * (terms + 1)
    calls = 3e4 * types**2 * terms
    visiting_each_cycle = 3 * arcs**2 + 40 * size * arcs
    return matrix_products + counting + calls < visiting_each_cycle
