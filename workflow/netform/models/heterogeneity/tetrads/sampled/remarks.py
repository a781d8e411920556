"""What the table of a sampled fit says of the sampling."""

import numpy as np

from netform.base.errors import counted
from netform.models.heterogeneity.settings import AUTO, TetradLogit
from netform.models.heterogeneity.tetrads.sampled.auto import LARGEST_SHARE
from netform.models.heterogeneity.tetrads.sampled.logit import SampledFit, Sampler

_MOST_OF_THE_ERROR = 0.7  # at this share, the sampling doubles the variance
_FEWEST_TELLING_PAIRS = 20  # docs/large-networks.md has the coverage on either side


def notes_on(fit: SampledFit, settings: TetradLogit) -> list[str]:
    note = f"Terms were sampled, with {counted(fit.reach, 'partner')} for each link"
    if settings.near:
        note += f", among the links whose ends have the same {' and '.join(settings.near)} as its own"
    note += "."
    if fit.estimates.ok.any():
        share = fit.shares_of_sampling[fit.estimates.ok].max()
        note += f" The simulation error is up to {share:.0%} of a standard error."
    return [note]


def warnings_on(fit: SampledFit, settings: TetradLogit, sampler: Sampler) -> list[str]:
    estimates = fit.estimates
    terms = np.array(estimates.terms)
    remedy = _remedy(fit, settings, sampler)

    warnings = []
    if fit.may_lack_cycles:
        warnings.append(f"The terms that were not sampled might give an estimate where these give none. {remedy}")
    is_thin = estimates.ok & (fit.telling_pairs < _FEWEST_TELLING_PAIRS)
    if is_thin.any():
        warnings.append(
            f"In effect, fewer than {_FEWEST_TELLING_PAIRS} sampled pairs of links inform {', '.join(terms[is_thin])}. "
            f"Such intervals can be too short. {remedy}"
        )
    limit = LARGEST_SHARE if settings.partners == AUTO else _MOST_OF_THE_ERROR
    is_rough = estimates.ok & ~is_thin & (fit.shares_of_sampling >= limit)
    if is_rough.any():
        warnings.append(
            f"The simulation error is over {limit:.0%} of the standard error of {', '.join(terms[is_rough])}. {remedy}"
        )
    return warnings


def _remedy(fit: SampledFit, settings: TetradLogit, sampler: Sampler) -> str:
    if fit.reach >= sampler.whole_reach:
        return "Every near partner was drawn, so give `near` columns with fewer values."
    if fit.cycles < sampler.draws(fit.reach) / 2 and not settings.near:
        return "Most sampled pairs are linked or unobserved, so raise `partners`, or give a dyad table its `defaults`."
    remedy = (
        "`auto` goes no further, so give `partners` a number." if settings.partners == AUTO else "Raise `partners`."
    )
    return remedy if settings.near else f"{remedy} If links are local, set `near`."
