"""An analysis's stored results, as its tables and figures read them. Reading them needs no numerical library."""

import math
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from netform.base.storage import Folder, Kind
from netform.models.fitting.status import SET_IDENTIFIED
from netform.models.fitting.summary import FitSummary, Hypothesis

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Coefficient:
    """A row of coefficients.parquet. NaN is a number that this term lacks, and None one that its model never has."""

    term: str
    estimate: float
    std_error: float
    ci_low: float
    ci_high: float
    status: str
    note: str
    p_value: float | None = None
    clustered_std_error: float | None = None
    unclustered_std_error: float | None = None
    effective_clusters: float | None = None
    set_low: float | None = None
    set_high: float | None = None
    profile_low: float | None = None
    profile_high: float | None = None

    @property
    def identified_set(self) -> tuple[float, float] | None:
        return _bounds(self.set_low, self.set_high) if self.status == SET_IDENTIFIED else None

    @property
    def profile_interval(self) -> tuple[float, float] | None:
        return _bounds(self.profile_low, self.profile_high)

    @property
    def has_p_value(self) -> bool:
        return self.p_value is not None and not math.isnan(self.p_value)

    @property
    def status_in_words(self) -> str:
        return self.status.replace("_", " ")


def _bounds(low: float | None, high: float | None) -> tuple[float, float] | None:
    if low is None or high is None or math.isnan(low):
        return None
    return low, high


def rows_of(frame: "pd.DataFrame", kind: type[Kind]) -> list[Kind]:
    """As `Folder.rows` gives them, of a table that is in memory."""
    columns = [field.name for field in fields(kind) if field.name in frame]
    return [kind(**{str(name): value for name, value in row.items()}) for row in frame[columns].to_dict("records")]


def stored_hypotheses(estimates: Folder) -> list[Hypothesis]:
    return estimates.rows("hypotheses.parquet", Hypothesis)


@dataclass(frozen=True)
class Results:
    name: str  # of the analysis
    estimates: Folder
    extract: Folder | None  # if a figure is drawn from it
    has_bin_widths: bool
    notes: list[str]  # that every table of these data carries

    def coefficients(self) -> list[Coefficient]:
        return self.estimates.rows("coefficients.parquet", Coefficient)

    def summary(self) -> FitSummary:
        return self.estimates.json("fit.json", FitSummary)
