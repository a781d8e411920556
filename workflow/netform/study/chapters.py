"""The tables and figures of each dataset, analysis, comparison and experiment: one job, and one chapter of a report."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from netform.base.sources import PACKAGE
from netform.models.settings import Design
from netform.montecarlo.settings import Fitted
from netform.study.config import Study

_DATASET_TABLES = ("turnover", "distances", "triads", "tetrads", "attributes", "pairs", "mixing", "targets")
_DATASET_FIGURES = ("centrality", "degrees", "network")
# By kind: the section of the config, and the part of the report.
_PLACES = {
    "descriptives": ("datasets", "Datasets"),
    "estimates": ("analyses", "Analyses"),
    "comparison": ("tables", "Comparisons"),
    "monte_carlo": ("monte_carlo", "Monte Carlo"),
}


@dataclass(frozen=True)
class Chapter:
    kind: str  # of its main table
    name: str
    target: str | None
    title: str
    subtitle: str
    further_tables: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    variant: str = ""  # tells its rule from those of chapters of its kind with other files

    def files(self, name: str | None = None) -> list[str]:
        """All that its job writes, the main table first. A rule passes a wildcard as the name."""
        name, tables = name or self.name, (self.kind, *self.further_tables)
        return [
            *(f"results/tables/{kind}_{name}.{extension}" for kind in tables for extension in ("tex", "csv")),
            *(f"results/figures/{kind}_{name}.{extension}" for kind in self.figures for extension in ("pdf", "png")),
            f"results/tables/.index/{self.kind}_{name}.json",
        ]

    @property
    def rule(self) -> str:
        return f"{self.kind}_table{self.variant}"

    def outline(self) -> dict[str, Any]:
        """What the report's job is told."""
        section, part = _PLACES[self.kind]
        return {
            "key": f"{section}/{self.name}",
            "part": part,
            "title": self.title,
            "subtitle": self.subtitle,
            "index": f"tables/.index/{self.kind}_{self.name}.json",
            "intake": f"panels/{self.name}/intake.json" if section == "datasets" else None,
            "script": f"{self.kind}_table.py",
        }


def _replication_tables(design: Design) -> tuple[str, ...]:
    """One for each case that the design's paper has figures for."""
    if not design.is_as_published():
        return ()
    with (PACKAGE / "montecarlo/data/published.csv").open(encoding="utf-8") as stream:
        published = {row["case"] for row in csv.DictReader(stream) if row["design"] == design.design}
    return tuple(f"replication_{case}" for case in design.by_case() if case in published)


def chapters_of(study: Study) -> Iterator[Chapter]:
    for name, dataset in study.datasets.items():
        subtitle = "simulated" if study.is_simulated(name) else ""
        title = dataset.label or name
        yield Chapter("descriptives", name, dataset.target, title, subtitle, _DATASET_TABLES, _DATASET_FIGURES)
    for name, analysis in study.analyses.items():
        tables, figures = analysis.own_tables, ("coefficients", *analysis.own_figures)
        variant = f"_{analysis.model}" if analysis.own_tables or analysis.own_figures else ""
        if study.rebinned(name):
            tables, variant = ("bin_widths", *tables), f"{variant}_by_width"
        subtitle = analysis.heading + (f", on {analysis.dataset}" if analysis.dataset else "")
        yield Chapter("estimates", name, study.target_of(name), name, subtitle, tables, figures, variant)
    for name, comparison in study.tables.items():
        target = next(filter(None, map(study.target_of, comparison.analyses)), None)
        yield Chapter("comparison", name, target, name, comparison.label or "")
    for name, design in study.monte_carlo.items():
        target = design.target or (study.target_of(design.analysis) if isinstance(design, Fitted) else None)
        replications = _replication_tables(design)
        variant = "".join("_" + re.sub(r"replication|\W|_", "", table) for table in replications)
        tables = ("simulated_networks", *replications)
        yield Chapter("monte_carlo", name, target, name, design.heading, tables, variant=variant)


def by_rule(chapters: Iterable[Chapter], kind: str) -> dict[str, list[Chapter]]:
    """A rule's outputs are fixed, so chapters share one only if they have the same files."""
    rules = defaultdict(list)
    for chapter in chapters:
        if chapter.kind == kind:
            rules[chapter.rule].append(chapter)
    return rules
