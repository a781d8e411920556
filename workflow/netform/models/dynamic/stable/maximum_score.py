"""The directions of θ = (β, γ) that maximise Σ (D_ij2 − D_ij1)·sgn(x'θ) over stable dyads (Graham 2016, equation 23).

It assumes nothing of the shocks' distribution, and so gives no scale. `stable_logit` defines x.
The slow twin is `maximum_score_criterion` in tests/reference/dynamic.py.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.dynamic.settings import TERMS, MaximumScore
from netform.models.dynamic.stable.extraction import stable_sample
from netform.models.dynamic.stable.stable_logit import distinct_rows, signed_rows
from netform.models.fitting.estimates import Estimates, no_estimates, set_estimates
from netform.models.fitting.results import Context, Fit

_AXES = range(-180, 541, 90)  # in degrees, over every angle that an arc can reach


@dataclass(frozen=True)
class ScoreFacts:
    maximising_angles: Array  # [arc]: its two ends
    maximum: int


def estimate(settings: MaximumScore, context: Context) -> Fit:
    sample = stable_sample(context.panel, settings)
    arcs = score_by_direction(sample.x, sample.outcome)
    best = arcs.loc[arcs["is_maximum"], ["from_angle", "to_angle"]].to_numpy()
    if len(sample.table) == 0:
        estimates = no_estimates(TERMS, "the panel has no stable dyad")
    elif len(arcs) == 1:
        estimates = no_estimates(TERMS, "every direction has the same score")
    else:
        estimates = _ranges_over(best)
    return Fit(
        estimates,
        sample=sample.sizes(),
        dropped=sample.dropped,
        facts=ScoreFacts(best, arcs["score"].max()),
        notes=sample.notes(),
        warnings=sample.warnings(),
        tables={"directions": arcs},
        extract=sample.extract(),
    )


def score_by_direction(x: Array, outcome: Array) -> pd.DataFrame:
    """The criterion on each open arc where it is constant. Angles are in degrees from the β axis towards the γ axis.

    At an arc's end the criterion is the mean of its two sides, so arcs that meet with the same score are one.
    """
    patterns, counts = distinct_rows(signed_rows(x, outcome))
    patterns = patterns.astype(int)
    ends = _turning_points(patterns)
    inside_each_arc = ends + np.roll(ends, -1, axis=0)  # between an end and the next
    scores = counts @ np.sign(patterns @ inside_each_arc.T)
    starts = np.flatnonzero(scores != np.roll(scores, 1))
    if len(starts) == 0:
        return pd.DataFrame({"from_angle": [-180.0], "to_angle": 180.0, "score": scores[0], "is_maximum": True})
    angles = np.degrees([_angle(end) for end in ends[starts].tolist()])
    return pd.DataFrame(
        {
            "from_angle": angles,
            "to_angle": np.append(angles[1:], angles[0] + 360),
            "score": scores[starts],
            "is_maximum": scores[starts] == scores.max(),
        }
    )


def _turning_points(patterns: Array) -> Array:
    """The directions in which some x'θ is zero, in order of angle. They are whole numbers, so every sign is exact."""
    directions = {(1, 0), (0, 1)}  # with the axes, no arc is as wide as a half circle
    for a, b in patterns.tolist():
        if a or b:
            divisor = math.gcd(a, b)
            directions.add((b // divisor, -a // divisor))
    directions |= {(-a, -b) for a, b in directions}
    return np.array(sorted(directions, key=_angle))


def _angle(direction: tuple[int, int]) -> float:
    return math.atan2(direction[1], direction[0])


def _ranges_over(arcs: Array) -> Estimates:
    """Of cos and sin over these arcs. Each is extreme at an arc's end, or on an axis inside it."""
    candidates = []
    for low, high in arcs:
        candidates += [low, high, *(axis for axis in _AXES if low <= axis <= high)]
    angles = np.radians(candidates)
    points = np.round([np.cos(angles), np.sin(angles)], 14) + 0.0  # exactly 0 on an axis, and without a sign
    note = "the range over all maximising directions of unit length, which is not a confidence interval"
    return set_estimates(TERMS, points.min(axis=1), points.max(axis=1), note)
