"""The joint MLE's table of average partial effects."""

from collections.abc import Iterator

from netform.models.exhibits.estimates import Column, estimates_table
from netform.models.exhibits.stored import Results
from netform.models.heterogeneity.settings import JointMle
from netform.rendering.files import Exhibit


def exhibits(settings: JointMle, results: Results) -> Iterator[Exhibit]:
    effects = results.estimates.rows("partial_effects.parquet")
    notes = [
        "Changes in the probability of a link, averaged over all observed dyads: from 0 to 1 for an indicator, "
        f"otherwise per unit. They are {'' if settings.bias_correction else 'not '}bias-corrected."
    ]
    fit = {"sample": {}, "standard_errors": "delta method, given these agents", "warnings": notes}
    table = estimates_table([Column("Average partial effect", effects, fit, results.notes)], settings)
    yield Exhibit("partial_effects", "Average partial effects", table)
