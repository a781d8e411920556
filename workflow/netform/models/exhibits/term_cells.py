"""What a table shows of one term: its estimate in each column, and the lines beneath that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from netform.content.cells import Number, decimals_of_a_row, fixed, in_a_row, p_value_text
from netform.content.settings import Beneath, EstimatesLayout
from netform.models.exhibits.stored import Coefficient
from netform.models.fitting.status import OK

_LARGEST_LOG_ODDS = 700  # whose exponential is a double


@dataclass(frozen=True)
class Cells:
    estimate: str
    beneath: list[str]  # one for each of the layout's `lines_beneath`
    profile_interval: str = ""

    @property
    def lines(self) -> list[str]:
        return [self.estimate, *self.beneath, self.profile_interval]


def cells_of_a_term(rows: Sequence[Coefficient | None], layout: EstimatesLayout) -> list[Cells]:
    """`rows` has the term in each fit, or None. All get the same decimals."""
    decimals = decimals_of_a_row([_scale(row, layout) for row in rows if row], layout.digits, layout.decimals)
    return [_cells(row, decimals, layout) for row in rows]


def as_odds_ratio(log_odds: float) -> float:
    return math.inf if log_odds > _LARGEST_LOG_ODDS else math.exp(log_odds)


def _scale(row: Coefficient, layout: EstimatesLayout) -> float:
    """The figure that decides how many decimals a term needs."""
    if layout.odds_ratios:
        # About a standard error. By the ratio's own size, one for each metre would be just 1.000.
        quarter_of_interval = (as_odds_ratio(row.ci_high) - as_odds_ratio(row.ci_low)) / 4
        return quarter_of_interval if math.isfinite(quarter_of_interval) else as_odds_ratio(row.estimate)
    return row.std_error if math.isfinite(row.std_error) else row.estimate


def _cells(row: Coefficient | None, decimals: int, layout: EstimatesLayout) -> Cells:
    blanks = [""] * len(layout.lines_beneath)
    if row is None:
        return Cells("", blanks)
    scale = _scale(row, layout)

    def text(value: float) -> str:
        return in_a_row(value, decimals, layout.digits, scale)

    def interval(low: float, high: float) -> str:
        return f"[{text(low)}, {text(high)}]"

    if row.identified_set:
        beneath = blanks.copy()
        if beneath and not math.isnan(row.ci_low):
            beneath[0] = "95%: " + interval(row.ci_low, row.ci_high)
        return Cells(interval(*row.identified_set), beneath)

    profile = ""
    if row.profile_interval and not layout.odds_ratios:
        profile = interval(*row.profile_interval)
    if row.status != OK:
        return Cells(row.status_in_words, blanks, profile)

    estimate, low, high = row.estimate, row.ci_low, row.ci_high
    if layout.odds_ratios:
        estimate, low, high = map(as_odds_ratio, (estimate, low, high))
    by_kind: dict[Beneath, str] = {}
    stars = ""
    if math.isfinite(row.std_error):
        stars = _stars(row, layout)
        by_kind["std_error"] = Number(f"({text(row.std_error)})")
    if row.std_error > 0:
        by_kind["statistic"] = Number(f"({fixed(row.estimate / row.std_error, 2)})")
    if not math.isnan(low):
        by_kind["interval"] = interval(low, high)
    if row.has_p_value:
        assert row.p_value is not None
        by_kind["p_value"] = Number(f"[{p_value_text(row.p_value).replace(' ', '')}]")
    beneath = [by_kind.get(kind, "") for kind in layout.lines_beneath]
    return Cells(Number(text(estimate) + stars), beneath, "" if profile in beneath else profile)


def _stars(row: Coefficient, layout: EstimatesLayout) -> str:
    p_value = row.p_value
    if p_value is None or math.isnan(p_value):  # a posterior or a simulation is read as though it were normal
        p_value = math.erfc(abs(row.estimate) / row.std_error / math.sqrt(2)) if row.std_error else 1.0
    return "".join("*" for level in layout.star_levels if p_value < level)
