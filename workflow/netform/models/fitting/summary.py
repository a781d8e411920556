"""What a table of estimates says of a fit, below the numbers. Reading it needs no numerical library."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from netform.models.fitting.status import OK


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
