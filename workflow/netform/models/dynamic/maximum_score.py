"""The directions of (β, γ) that maximise Σ (D_ij2 − D_ij1) sgn(x'θ), with no assumption on the shocks' distribution."""

import math

import numpy as np
import pandas as pd

from netform.models.dynamic.extraction import account, extract
from netform.models.dynamic.settings import TERMS, Dynamic
from netform.models.dynamic.stable_logit import signed_patterns
from netform.models.fitting.results import Context, Fit, no_estimates, set_estimates
from netform.networks.network import Array

__all__ = ["estimate", "extract", "score_by_direction"]


def score_by_direction(x: Array, outcome: Array) -> pd.DataFrame:
    """The criterion on each open arc where it is constant. Angles are in degrees from the β axis towards the γ axis.

    Regressors are integers, so the arcs' ends are integer directions and every sign is exact. At an end the criterion
    is the mean of its two sides, so arcs that meet with the same score are one.
    """
    _, patterns, counts = signed_patterns(x, outcome)
    patterns = patterns.astype(int)
    normals = {(b // math.gcd(a, b), -a // math.gcd(a, b)) for a, b in patterns.tolist() if a or b} | {(1, 0), (0, 1)}
    ends = sorted(normals | {(-a, -b) for a, b in normals}, key=lambda end: math.atan2(end[1], end[0]))
    angles = np.degrees([math.atan2(b, a) for a, b in ends])
    scores = counts @ np.sign(patterns @ (np.array(ends) + np.roll(ends, -1, axis=0)).T)
    starts = np.flatnonzero(scores != np.roll(scores, 1))
    if len(starts) == 0:
        return pd.DataFrame({"from_angle": [-180.0], "to_angle": 180.0, "score": scores[0], "is_maximum": True})
    arcs = {"from_angle": angles[starts], "to_angle": np.append(angles[starts[1:]], angles[starts[0]] + 360)}
    return pd.DataFrame(arcs | {"score": scores[starts], "is_maximum": scores[starts] == scores.max()})


def estimate(settings: Dynamic, context: Context) -> Fit:
    table, facts = context.extract["stable_dyads.parquet"], context.extract["extract.json"]
    arcs = score_by_direction(table[list(TERMS)].to_numpy(), table["outcome"].to_numpy())
    best = arcs.loc[arcs["is_maximum"], ["from_angle", "to_angle"]].to_numpy()
    funnel, dropped, warnings = account(table, facts)
    estimates = no_estimates(
        TERMS, "every direction has the same score" if len(table) else "the panel has no stable dyad"
    )
    if len(arcs) > 1:
        # A coordinate is extreme at an arc's end or on an axis inside it.
        angles = np.radians([a for low, high in best for a in (low, high, *range(-180, 541, 90)) if low <= a <= high])
        points = np.round([np.cos(angles), np.sin(angles)], 14) + 0.0
        note = "the range over all maximising directions of unit length, which is not a confidence interval"
        estimates = set_estimates(TERMS, points.min(axis=1), points.max(axis=1), note)
    report = {"dropped": dropped, "maximising_angles": best, "maximum": arcs["score"].max()}
    return Fit(estimates, funnel, report, warnings, {"directions": arcs})
