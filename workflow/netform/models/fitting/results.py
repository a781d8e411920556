"""What every estimator is given, and the one shape in which it answers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from netform.base.plain import Dataclass, as_plain
from netform.base.storage import Files
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.summary import FitSummary, Specification
from netform.models.terms.conditions import NotSelected
from netform.networks.panel import Panel


@dataclass(frozen=True)
class Context:
    data: Panel | None  # None if the analysis names no dataset
    rng: np.random.Generator
    threads: int = 1
    chains: Sequence[pd.DataFrame] = ()  # the draws of each chain, if the model samples before it estimates

    @property
    def panel(self) -> Panel:
        """The data, for the models whose settings require a dataset."""
        assert self.data is not None
        return self.data


@dataclass(frozen=True)
class Extract:
    """The dyads or tetrads that identify a model. They are stored so that a user can check the fit elsewhere."""

    name: str  # of the table's file
    make_table: Callable[[], pd.DataFrame]  # it can take longer than the fit, and a notebook seldom asks for it
    counts: Dataclass
    illustration: Dataclass | None = None  # a small part, for a figure

    def files(self) -> Files:
        files: Files = {f"{self.name}.parquet": self.make_table(), "extract.json": self.counts}
        if self.illustration:
            files["illustration.json"] = self.illustration
        return files


@dataclass(frozen=True)
class Fit:
    """Each model has its own dataclasses for `sample`, `dropped` and `facts`. Their fields are the keys of fit.json."""

    estimates: Estimates
    _: KW_ONLY
    sample: Dataclass  # the counts at the foot of the table, in their order there
    dropped: Dataclass | None = None  # counts of what was left out, by cause
    not_selected: NotSelected | None = None  # more such counts, if the analysis selects its sample
    standard_errors: str | None = None  # their method, as the table's note names it
    facts: Dataclass | None = None  # whatever else the model reports
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()  # for the table: assumptions that are no fault of this fit
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # further results, by the names of their files
    extract: Extract | None = None
    specification: Specification | None = None  # `dispatch` fills it in

    def report(self, model: str) -> dict[str, Any]:
        """The content of fit.json."""
        report = {"model": model, "sample": as_plain(self.sample)}
        if self.estimates.clusters is not None:
            report["sample"]["clusters"] = self.estimates.clusters
        if self.dropped:
            report["dropped"] = as_plain(self.dropped)
        if self.not_selected:
            report["dropped"] = report.get("dropped", {}) | as_plain(self.not_selected)
        for name in ("log_likelihood", "criterion"):
            if (value := getattr(self.estimates, name)) is not None:
                report[name] = as_plain(value)
        if self.facts:
            report |= as_plain(self.facts)
        if self.specification:
            report["specification"] = as_plain(self.specification)
        if self.standard_errors:
            report["standard_errors"] = self.estimates.method or self.standard_errors
        if self.notes:
            report["notes"] = list(self.notes)
        report["warnings"] = [*self.estimates.warnings, *self.warnings]
        if self.not_selected:
            report["warnings"] += self.not_selected.warnings()
        return report

    def files(self, model: str) -> Files:
        files: Files = {
            "coefficients.parquet": self.estimates.frame(),
            "covariance.parquet": self.estimates.covariance_frame(),
            "fit.json": self.report(model),
        }
        for name, table in self.tables.items():
            files[f"{name}.parquet"] = table
        if self.extract:
            files |= self.extract.files()
        return files


def summary_of(estimates: Estimates, usual_method: str, notes: Sequence[str] = ()) -> FitSummary:
    """For a further table of estimates. `usual_method` is that of their standard errors, unless they name another."""
    sample = {} if estimates.clusters is None else {"clusters": estimates.clusters}
    return FitSummary(sample, estimates.warnings, estimates.method or usual_method, notes)


@dataclass(frozen=True)
class Replication:
    """One simulated dataset: what each estimator found, and what the data looked like."""

    truth: Mapping[str, float]  # by term
    estimates: Mapping[str, Estimates]  # by estimator
    statistics: Mapping[str, float]  # by name
    own_truths: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # by estimator, in place of `truth`


Replicate = Callable[[np.random.Generator], Replication]
