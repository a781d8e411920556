"""Draws of the parameters, from either method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array


@dataclass(frozen=True)
class Draws:
    theta: Array  # [draw, term]
    rounds: Array  # [draw]: τ

    def __len__(self) -> int:
        return len(self.rounds)

    def select(self, which: Array) -> "Draws":
        return Draws(self.theta[which], self.rounds[which])

    def matrix(self) -> Array:
        """[draw, parameter]: θ, and then τ."""
        return np.column_stack([self.theta, self.rounds])

    def frame(self, terms: Sequence[str]) -> pd.DataFrame:
        return pd.DataFrame(self.matrix(), columns=[*terms, "rounds"])
