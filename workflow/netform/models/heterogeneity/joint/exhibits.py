"""The joint MLE's table of average partial effects."""

from collections.abc import Iterator

from netform.content.exhibit import Exhibit
from netform.models.exhibits.estimates import Column, estimates_table
from netform.models.exhibits.stored import Coefficient, FitSummary, Results
from netform.models.heterogeneity.settings import JointMle


def exhibits(settings: JointMle, results: Results) -> Iterator[Exhibit]:
    correction = "bias-corrected" if settings.bias_correction else "not bias-corrected"
    note = (
        "Changes in the probability of a link, averaged over all observed dyads: from 0 to 1 for an indicator, "
        f"otherwise per unit. They are {correction}."
    )
    column = Column(
        "Average partial effect",
        results.estimates.rows("partial_effects.parquet", Coefficient),
        FitSummary(sample={}, warnings=[note], standard_errors="delta method, given these agents"),
        results.notes,
    )
    yield Exhibit("partial_effects", "Average partial effects", estimates_table([column], settings))
