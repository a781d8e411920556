"""How long a large tetrad logit will take, said before it starts."""

import logging
from collections.abc import Sequence

from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample

# Of one core, over all the passes of a fit with three terms; from the benchmark of docs/performance.md.
_SECONDS_A_CYCLE = 20e-9
_SECONDS_A_LINK_AND_AGENT = 30e-9
_SECONDS_A_DRAW = 280e-9
_LONG_MINUTES = 10


def say_if_long(samples: Sequence[Sample], threads: int) -> None:
    minutes = rough_seconds(samples) / threads / 60
    if minutes > _LONG_MINUTES:
        links = sum(sample.total(LINK) for sample in samples)
        logging.getLogger(__name__).warning(
            f"netform: the exact tetrad logit on {links:,} links will take roughly {_in_words(minutes)}. "
            "To sample its terms, stop this run and set `partners: auto`."
        )


def say_if_many_draws(draws: int, terms: int, threads: int) -> None:
    minutes = _SECONDS_A_DRAW * draws * _for_terms(terms) / threads / 60
    if minutes > _LONG_MINUTES:
        logging.getLogger(__name__).warning(
            f"netform: the tetrad logit on {draws:,} sampled terms will take roughly {_in_words(minutes)}. "
            "Far fewer `partners` may do as well, and `partners: auto` finds how many."
        )


def _for_terms(terms: int) -> float:
    """The time with so many, over that with three."""
    return (terms + 1) / 4


def rough_seconds(samples: Sequence[Sample]) -> float:
    """On one core."""
    seconds = 0.0
    for sample in samples:
        links = sample.total(LINK)
        cycles = links**2 / 2 if sample.directed else links**2
        senders = int((sample.count(LINK) > 0).sum())
        for_three_terms = _SECONDS_A_CYCLE * cycles + _SECONDS_A_LINK_AND_AGENT * links * senders
        seconds += for_three_terms * _for_terms(len(sample.dyads.kinds))
    return seconds


def _in_words(minutes: float) -> str:
    if minutes < 120:
        return f"{minutes:.0f} minutes"
    if minutes < 48 * 60:
        return f"{minutes / 60:.0f} hours"
    return f"{minutes / 60 / 24:,.0f} days"
