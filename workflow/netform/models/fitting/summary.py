"""What a table of estimates says of a fit, below the numbers. Reading it needs no numerical library."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from netform.models.fitting.status import OK


@dataclass(frozen=True)
class Specification:
    """What a fit is of, for the rows at the foot of its table."""

    estimator: str
    effects: str | None = None  # None where the model raises no such question
    cluster: str | None = None  # the column, if the standard errors are clustered over groups
    outcome: str | None = None  # None for the dataset's own links
    where: str | None = None
    where_pairs: str | None = None
    waves: str | None = None  # unless it has them all

    def outcome_notes(self) -> list[str]:
        return [f"Outcome: {self.outcome}."] if self.outcome else []

    def sample_notes(self) -> list[str]:
        notes = []
        if self.where:
            notes.append(f"Agents selected by: {self.where}.")
        if self.where_pairs:
            notes.append(f"Pairs selected by: {self.where_pairs}.")
        return notes


@dataclass(frozen=True)
class FitSummary:
    """These are keys of fit.json. A further table of estimates has them again, under a key of its own."""

    sample: Mapping[str, int | float | None]
    warnings: Sequence[str]
    standard_errors: str | None = None
    notes: Sequence[str] = ()
    log_likelihood: float | None = None
    criterion: float | None = None
    base_levels: Mapping[str, str] | None = None
    specification: Specification | None = None

    @property
    def clusters(self) -> int | None:
        count = self.sample.get("clusters")
        return None if count is None else int(count)

    def maxima(self) -> dict[str, float]:
        """Whichever of those two it has."""
        both = {"log_likelihood": self.log_likelihood, "criterion": self.criterion}
        return {name: value for name, value in both.items() if value is not None}


@dataclass(frozen=True)
class Hypothesis:
    """A row of hypotheses.parquet."""

    name: str
    statistic: float = math.nan  # Wald's χ², undivided
    df: int = 1
    p_value: float = math.nan
    df_denominator: float = math.nan  # G − 1, if the p-value is that of F
    # Of a single restriction's left side, less its right:
    estimate: float = math.nan
    std_error: float = math.nan
    ci_low: float = math.nan
    ci_high: float = math.nan
    restriction: str = ""  # that difference in words, for each restriction
    status: str = OK
    note: str = ""

    @property
    def is_a_single_restriction(self) -> bool:
        return self.status == OK and math.isfinite(self.estimate)

    @property
    def is_of_a_posterior(self) -> bool:
        return self.status == OK and math.isnan(self.statistic)
