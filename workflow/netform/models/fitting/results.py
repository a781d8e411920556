"""What every estimator is given, and the one shape in which it answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, listing
from netform.base.storage import Files, Folder
from netform.networks.network import Array
from netform.networks.panel import Panel

OK, SEPARATED, NOT_IDENTIFIED, NOT_CONVERGED = "ok", "separated", "not_identified", "not_converged"
SET_IDENTIFIED = "set_identified"


@dataclass
class Context:
    load_panel: Callable[[], Panel]
    extract: Folder | dict[str, Any] = field(default_factory=dict)
    chains: Sequence[Folder | dict[str, Any]] = ()
    threads: int = 1
    rng: np.random.Generator = field(default_factory=np.random.default_rng)

    @cached_property
    def panel(self) -> Panel:
        return self.load_panel()


@dataclass(frozen=True)
class Estimates:
    """A term whose status is not OK has NaN for its numbers, and a note that says why."""

    terms: Sequence[str]
    estimate: Array
    std_error: Array
    status: Sequence[str]
    note: Sequence[str]
    columns: dict[str, Any] = field(default_factory=dict)
    own_interval: Callable[[float], tuple[Array, Array]] | None = None

    def interval(self, level: float) -> tuple[Array, Array]:
        if self.own_interval:
            return self.own_interval(level)
        margin = NormalDist().inv_cdf((1 + level) / 2) * self.std_error
        return self.estimate - margin, self.estimate + margin

    def frame(self) -> pd.DataFrame:
        low, high = self.interval(0.95)
        numbers = {"estimate": self.estimate, "std_error": self.std_error, "ci_low": low, "ci_high": high}
        words = {name: pd.array(list(getattr(self, name)), "str") for name in ("terms", "status", "note")}
        return pd.DataFrame({"term": words.pop("terms")} | numbers | words | self.columns)


def no_estimates(terms: Sequence[str], note: str, status: str = NOT_IDENTIFIED) -> Estimates:
    blank = np.full(len(terms), np.nan)
    return Estimates(terms, blank, blank, [status] * len(terms), [note] * len(terms))


def fitted_truth(coefficients: pd.DataFrame) -> dict[str, float]:
    """An analysis's estimates, as the truth of a simulation."""
    if len(lacking := coefficients.loc[coefficients["status"] != OK, "term"]):
        raise NetformError(
            f"a design cannot be calibrated to this analysis, which has no estimate of {listing(lacking)}."
        )
    return dict(zip(coefficients["term"], coefficients["estimate"], strict=True))


def set_estimates(terms: Sequence[str], low: Array, high: Array, note: str) -> Estimates:
    """Where the data narrow a term to a range, not to a point."""
    status = [NOT_IDENTIFIED if np.isnan(end) else SET_IDENTIFIED for end in low]
    notes = [note if each == SET_IDENTIFIED else "it is undefined here" for each in status]
    return replace(no_estimates(terms, note), status=status, note=notes, columns={"set_low": low, "set_high": high})


@dataclass(frozen=True)
class Fit:
    estimates: Estimates
    sample: dict[str, Any]  # the counts that a table shows
    facts: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def files(self, model: str) -> Files:
        report = {"model": model, "sample": self.sample, **self.facts, "warnings": self.warnings}
        tables = {f"{name}.parquet": table for name, table in self.tables.items()}
        return {"coefficients.parquet": self.estimates.frame(), "fit.json": report, **tables}


@dataclass(frozen=True)
class Replication:
    """One simulated dataset: what each estimator found, and what the data looked like."""

    truth: dict[str, float]
    estimates: dict[str, Estimates]
    statistics: dict[str, float]
