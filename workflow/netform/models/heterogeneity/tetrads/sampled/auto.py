"""`partners: auto`: R rises until every simulation error is under a fifth of its standard error.

The limits are counts and never times, so the result does not depend on the machine.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from netform.models.fitting.clusters import Clustering
from netform.models.heterogeneity.tetrads.sampled.logit import SampledFit, Sampler

LARGEST_SHARE = 0.2  # of a standard error
FIRST_REACH = 10
# Rules of thumb.
_MOST_DRAWS = 2_000_000_000  # about five minutes on two cores
_MOST_DRAWS_IN_HOPE = 200_000_000  # for a term without a number, which may truly have none
_MOST_PAIRS_OF_A_HUB = 5_000_000  # its links times R; the standard errors hold them in memory together
_CYCLES_A_DRAW = 20  # in the benchmarks, the exact fit visits about so many cycles in the time of one draw
_MARGIN = 1.2  # on the R that should just do
_LEAST_RISE = 1.5
_MOST_RISE = 16  # where the sampling is nearly all of the variance, the rest is too poorly known to aim by


def fit_until_precise(
    sampler: Sampler, terms: Sequence[str], threads: int, clustering: Clustering | None
) -> SampledFit | None:
    """None if the exact fit would be quicker. The result may fall short, if R reached its limit."""
    whole = sampler.whole_reach
    reach = FIRST_REACH
    start = None
    while True:
        if not sampler.has_cells and _CYCLES_A_DRAW * sampler.draws(reach) >= sampler.draws(whole):
            return None
        fit = sampler.fit(reach, terms, threads, clustering, start)
        rise = _rise_needed(fit)
        if rise is None:
            return fit
        highest = _highest_reach(sampler, _MOST_DRAWS_IN_HOPE if fit.may_lack_cycles else _MOST_DRAWS)
        if highest <= reach or highest < min(_LEAST_RISE * reach, whole):
            return fit
        reach = min(math.ceil(reach * rise), highest)
        start = fit.estimates.estimate if fit.estimates.ok.all() else None


def _highest_reach(sampler: Sampler, most_draws: int) -> int:
    by_time = bisect_right(range(1, sampler.whole_reach + 1), most_draws, key=sampler.draws)
    return min(by_time, _MOST_PAIRS_OF_A_HUB // max(sampler.largest_degree, 1))


def _rise_needed(fit: SampledFit) -> float | None:
    """The variance is V + c/R, where c/R is the square of the simulation error. That must be under 1/25 of the sum."""
    estimates = fit.estimates
    if fit.may_lack_cycles:
        return _MOST_RISE
    share = np.max(fit.shares_of_sampling[estimates.ok], initial=0.0)
    if share < LARGEST_SHARE:
        return None
    if share >= 1:
        return _MOST_RISE
    against_the_rest = share**2 / (1 - share**2)  # c/R over V
    allowed = LARGEST_SHARE**2 / (1 - LARGEST_SHARE**2)
    return float(np.clip(_MARGIN * against_the_rest / allowed, _LEAST_RISE, _MOST_RISE))
