"""The joint MLE's table of average partial effects, and its goodness of fit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from netform.content.exhibit import Exhibit
from netform.models.exhibits.column import Column
from netform.models.exhibits.estimates import estimates_table
from netform.models.exhibits.numbers import numbers_of
from netform.models.exhibits.stored import Coefficient, Results
from netform.models.fitting.summary import FitSummary
from netform.models.heterogeneity.goodness_of_fit.exhibits import exhibits as goodness_of_fit_exhibits
from netform.models.heterogeneity.settings import JointMle


@dataclass(frozen=True)
class _StoredFit:
    """The part of fit.json that this table shows."""

    partial_effects: FitSummary


def exhibits(settings: JointMle, results: Results) -> Iterator[Exhibit]:
    correction = "bias-corrected" if settings.bias_correction else "not bias-corrected"
    note = (
        "Changes in the probability of a link, averaged over all observed dyads: from 0 to 1 for an indicator, "
        f"otherwise per unit. They are {correction}."
    )
    summary = results.estimates.json("fit.json", _StoredFit).partial_effects
    column = Column(
        "Average partial effect",
        results.estimates.rows("partial_effects.parquet", Coefficient),
        replace(summary, notes=[*summary.notes, note]),
        results.notes,
    )
    layout = settings.model_copy(update={"odds_ratios": False})  # these are no log odds
    numbers = list(numbers_of(["analysis", results.name, "partial_effects"], column, layout))
    yield Exhibit("partial_effects", "Average partial effects", estimates_table([column], layout), numbers=numbers)
    yield from goodness_of_fit_exhibits(settings, results)
