"""A network's pairs with their covariates W, produced a row at a time so that nothing of size N² is stored."""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, vector_kernel
from netform.networks.adjacency import lower_bound

# The state of a pair. Kernels need these as plain numbers.
NO_LINK = 0
LINK = 1
UNOBSERVED = 2

# The kind of a term: how W_ij follows from a node attribute x, such as age.
SAME = 0  # 1 if x_i = x_j
ABSDIFF = 1  # |x_i − x_j|
SQDIFF = 2  # (x_i − x_j)²
PRODUCT = 3  # x_i·x_j
SUM = 4  # x_i + x_j
EGO = 5  # x_i
ALTER = 6  # x_j
LISTED = 7  # from no node column: W_ij is listed for some pairs, and the rest have a default
# These are only ever further factors.
DISTANCE = 8  # along a great circle, in km, from three rows of node values: a point on the unit sphere
LOG_DISTANCE = 9
ANOTHER_TERM = 10  # its value; this is how `reciprocity` enters an interaction

# The columns of `Dyads.further`.
TERM = 0  # that the factor multiplies
KIND = 1
ROW = 2  # its first in `node_values`, or the number of the other term

EARTH_RADIUS = 6371.0088  # km: the mean of the three semi-axes of the WGS 84 ellipsoid
# Of asin(s)/s in powers of s², from the highest. For s ≤ ½, what it leaves out is below 1e-14.
# As a tuple, its loop would not be unrolled, and a fit would take twice as long.
_ASIN_SERIES = np.array([math.comb(2 * n, n) / (4**n * (2 * n + 1)) for n in range(19, -1, -1)])


class Dyads(NamedTuple):
    """Most pairs are alike: they have the default state, and W follows from their ends. The others are *entries*.

    A pair is an entry if it is linked, is unobserved, or has listed values; in both directions if undirected. Row i's
    entries are numbered from `starts[i]` up to `starts[i + 1]`, in the order of their partners.

    An interaction is a product. Its first factor is stored as any term is, and the others are *further* factors.
    """

    kinds: Array  # [term]
    node_values: Array  # [row, node]: the attribute that each term is a function of; then those of further factors
    defaults: Array  # [term]: a LISTED term's value for the pairs that are not entries
    default_state: int
    sends: Array  # [node]: false if no pair (node, j) is observed
    receives: Array  # [node]: false if no pair (i, node) is observed
    starts: Array  # [node], and one more that closes the last row
    partners: Array  # [entry]: j
    states: Array  # [entry]
    listed: Array  # [term, entry]: the values of LISTED terms; it has no entries if there is no such term
    further: Array  # [factor, TERM or KIND or ROW]


@helper
def fill_row(dyads: Dyads, i: int, start: int, stop: int, w: Array, states: Array) -> None:
    """Set `w[term, j − start]` to W_ij and `states[j − start]` to the pair's state, for j from start up to stop."""
    width = stop - start
    terms = len(dyads.kinds)
    for term in range(terms):
        x = dyads.node_values[term]
        _fill_factor(dyads.kinds[term], x[i], x[start:stop], dyads.defaults[term], w[term], False)

    usual_state = dyads.default_state if dyads.sends[i] else UNOBSERVED
    receives = dyads.receives[start:stop]
    for j in range(width):
        states[j] = usual_state if receives[j] else UNOBSERVED
    if start <= i < stop:
        states[i - start] = UNOBSERVED  # nobody is paired with themselves

    first_entry = lower_bound(dyads.partners, dyads.starts[i], dyads.starts[i + 1], start)
    for entry in range(first_entry, dyads.starts[i + 1]):
        j = dyads.partners[entry] - start
        if j >= width:
            break
        states[j] = dyads.states[entry]
        if dyads.listed.shape[1] > 0:
            for term in range(terms):
                if dyads.kinds[term] == LISTED:
                    w[term, j] = dyads.listed[term, entry]

    for factor in range(len(dyads.further)):
        term, kind, row = dyads.further[factor, TERM], dyads.further[factor, KIND], dyads.further[factor, ROW]
        if kind == ANOTHER_TERM:
            for j in range(width):
                w[term, j] *= w[row, j]
        elif kind in (DISTANCE, LOG_DISTANCE):
            _times_distance(dyads.node_values[row : row + 3], i, start, stop, kind == LOG_DISTANCE, w[term])
        else:
            x = dyads.node_values[row]
            _fill_factor(kind, x[i], x[start:stop], 0.0, w[term], True)


@helper
def _fill_factor(kind: int, x_i: float, x: Array, default: float, row: Array, is_further: bool) -> None:
    """Write a function of x_i and each x_j into the row. A further factor multiplies what is there."""
    if kind == SAME:
        for j in range(len(x)):
            value = 1.0 if x[j] == x_i else 0.0
            row[j] = row[j] * value if is_further else value
    elif kind == ABSDIFF:
        for j in range(len(x)):
            value = abs(x[j] - x_i)
            row[j] = row[j] * value if is_further else value
    elif kind == SQDIFF:
        for j in range(len(x)):
            value = (x[j] - x_i) * (x[j] - x_i)
            row[j] = row[j] * value if is_further else value
    else:
        # The other kinds are linear in x_j. They share one loop, which is quicker to compile.
        if kind == PRODUCT:
            level, slope = 0.0, x_i
        elif kind == SUM:
            level, slope = x_i, 1.0
        elif kind == EGO:
            level, slope = x_i, 0.0
        elif kind == ALTER:
            level, slope = 0.0, 1.0
        else:
            level, slope = default, 0.0
        for j in range(len(x)):
            value = level + slope * x[j]
            row[j] = row[j] * value if is_further else value


@helper
def _times_distance(points: Array, i: int, start: int, stop: int, log: bool, row: Array) -> None:
    x_i, y_i, z_i = points[0, i], points[1, i], points[2, i]
    x, y, z = points[0][start:stop], points[1][start:stop], points[2][start:stop]
    if log:  # a loop of its own, since the compiler cannot vectorise it
        for j in range(len(x)):
            distance = distance_of_chord(x[j] - x_i, y[j] - y_i, z[j] - z_i)
            row[j] *= math.log(distance) if distance > 0 else 0.0  # such a pair is never in use
    else:
        for j in range(len(x)):
            row[j] *= distance_of_chord(x[j] - x_i, y[j] - y_i, z[j] - z_i)


@helper
def distance_of_chord(dx: float, dy: float, dz: float) -> float:
    """Two points that are a chord c apart on the unit sphere are an angle of 2·asin(c/2) apart."""
    sine = min(math.sqrt(dx * dx + dy * dy + dz * dz) / 2, 1.0)
    # A call to asin would keep the compiler from vectorising. Its series is quick up to ½, and above that,
    # asin(s) = π/2 − 2·asin(√((1 − s)/2)).
    is_far = sine > 0.5
    small = math.sqrt((1 - sine) / 2) if is_far else sine
    series = 0.0
    for power in range(len(_ASIN_SERIES)):
        series = series * (small * small) + _ASIN_SERIES[power]
    half_angle = math.pi / 2 - 2 * small * series if is_far else small * series
    return EARTH_RADIUS * 2 * half_angle


@vector_kernel
def at_pairs(dyads: Dyads, pairs: Array) -> Array:
    """The first term's value for each pair, or NaN if the pair is unobserved."""
    values = np.empty(len(pairs))
    w = np.empty((len(dyads.kinds), 1))
    state = np.empty(1, np.int8)
    for pair in range(len(pairs)):
        fill_row(dyads, pairs[pair, 0], pairs[pair, 1], pairs[pair, 1] + 1, w, state)
        values[pair] = np.nan if state[0] == UNOBSERVED else w[0, 0]
    return values


@vector_kernel
def dense(dyads: Dyads) -> tuple[Array, Array]:
    """All of `w[i, term, j]` and `states[i, j]`, for small networks."""
    size = len(dyads.sends)
    w = np.empty((size, len(dyads.kinds), size))
    states = np.empty((size, size), np.int8)
    for i in range(size):
        fill_row(dyads, i, 0, size, w[i], states[i])
    return w, states


def entry_sources(dyads: Dyads) -> Array:
    """[entry]: i."""
    return np.repeat(np.arange(len(dyads.sends), dtype=np.int32), np.diff(dyads.starts))


def with_entries_moved(dyads: Dyads, sources: Array, partners: Array, kept: Array) -> Dyads:
    """Only the entries whose numbers are `kept`, each now at the pair `(sources[entry], partners[entry])`."""
    size = len(dyads.sends)
    order = kept[np.argsort(sources[kept].astype(np.int64) * size + partners[kept], kind="stable")]
    listed = dyads.listed
    if listed.shape[1] > 0:
        listed = np.ascontiguousarray(listed[:, order])
    return dyads._replace(
        starts=np.searchsorted(sources[order], np.arange(size + 1)),
        partners=partners[order].astype(np.int32),
        states=dyads.states[order],
        listed=listed,
    )


def transposed(dyads: Dyads) -> Dyads:
    """The same pairs by receiver: row j holds the pairs (i, j)."""
    further = dyads.further.copy()
    further[:, KIND] = _seen_by_receiver(further[:, KIND])
    swapped = dyads._replace(
        kinds=_seen_by_receiver(dyads.kinds), further=further, sends=dyads.receives, receives=dyads.sends
    )
    return with_entries_moved(swapped, dyads.partners, entry_sources(dyads), np.arange(len(dyads.partners)))


def _seen_by_receiver(kinds: Array) -> Array:
    swapped = kinds.copy()
    swapped[kinds == EGO] = ALTER
    swapped[kinds == ALTER] = EGO
    return swapped
