"""`partners: auto`: R rises until every simulation error is under a fifth of its standard error.

The limits are counts and never times, so the result does not depend on the machine.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from netform.models.fitting.clusters import Clustering
from netform.models.fitting.status import NOT_CONVERGED, SEPARATED
from netform.models.heterogeneity.tetrads.sampled.logit import SampledFit, Sampler

LARGEST_SHARE = 0.2  # of a standard error
FIRST_REACH = 10
# Rules of thumb.
_MOST_DRAWS = 2_000_000_000  # about five minutes on two cores
_CYCLES_A_DRAW = 20  # the exact fit visits about so many cycles in the time of one draw
_MARGIN = 1.2  # on the R that should just do
_LEAST_RISE = 1.5
_MOST_RISE = 16  # where the sampling is nearly all of the variance, the rest is too poorly known to aim by


def fit_until_precise(
    sampler: Sampler, terms: Sequence[str], threads: int, clustering: Clustering | None
) -> SampledFit | None:
    """None if the exact fit would be quicker. The result may fall short, if R reached its limit."""
    whole = sampler.whole_reach
    highest = max(bisect_right(range(1, whole + 1), _MOST_DRAWS, key=sampler.draws), FIRST_REACH)
    reach = FIRST_REACH
    start = None
    while True:
        if not sampler.has_cells and _CYCLES_A_DRAW * sampler.draws(reach) >= sampler.draws(whole):
            return None
        fit = sampler.fit(reach, terms, threads, clustering, start)
        rise = _rise_needed(fit)
        if rise is None or reach >= highest:
            return fit
        reach = min(math.ceil(reach * rise), highest)
        start = fit.estimates.estimate if fit.estimates.ok.all() else None


def _rise_needed(fit: SampledFit) -> float | None:
    """The variance is V + c/R, where c/R is the square of the simulation error. That must be under 1/25 of the sum."""
    estimates = fit.estimates
    if fit.cycles == 0 or {SEPARATED, NOT_CONVERGED} & set(estimates.status):
        return _MOST_RISE  # the cycles that would settle it may not have been drawn yet
    share = np.max(fit.shares_of_sampling[estimates.ok], initial=0.0)
    if share < LARGEST_SHARE:
        return None
    if share >= 1:
        return _MOST_RISE
    against_the_rest = share**2 / (1 - share**2)  # c/R over V
    allowed = LARGEST_SHARE**2 / (1 - LARGEST_SHARE**2)
    return float(np.clip(_MARGIN * against_the_rest / allowed, _LEAST_RISE, _MOST_RISE))
