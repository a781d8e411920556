"""A check of fit as it is stored. Reading it needs no numerical library."""

from collections.abc import Sequence
from dataclasses import dataclass

NO_PATH = "no_path"  # the statistic that counts the pairs that have no distance
# As a share of the simulated figure. A true model's can fall short by some hundredths, which much data would show.
_LEAST_MISS = 0.1


@dataclass(frozen=True)
class Account:
    """goodness_of_fit.json"""

    simulations: int  # 0 if there is no check
    directed: bool = False
    unidentified: Sequence[str] = ()  # terms, which took the joint MLE's values
    not_made_because: str | None = None  # unless the config has turned it off


@dataclass(frozen=True)
class Statistic:
    """A row of goodness_of_fit.parquet."""

    statistic: str
    level: int | None  # None unless it is part of a distribution
    observed: float
    mean: float
    low: float
    high: float

    @property
    def is_missed(self) -> bool:
        """Whether the model gives too little. It can give too much though it is true, in many groups of few links."""
        return self.observed > max(self.high, (1 + _LEAST_MISS) * self.mean)
