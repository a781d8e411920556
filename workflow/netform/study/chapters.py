"""The tables and figures of each dataset, analysis, comparison and experiment: one job, and one chapter of a report."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from netform import __version__
from netform.base.sources import PACKAGE
from netform.content.outline import ChapterOutline, Outline
from netform.models.settings import Design
from netform.montecarlo.settings import Fitted
from netform.study.config import Study
from netform.study.layout import suffix_of

Kind = Literal["descriptives", "estimates", "comparison", "monte_carlo"]

_CONFIG_SECTIONS: dict[Kind, str] = {
    "descriptives": "datasets",
    "estimates": "analyses",
    "comparison": "tables",
    "monte_carlo": "monte_carlo",
}
_DATASET_TABLES = ("turnover", "distances", "triads", "tetrads", "attributes", "pairs", "mixing", "targets")
_DATASET_FIGURES = ("centrality", "degrees", "network")
# What a rule's name leaves out of a table's: "replication_B.3" gives "B3".
_NOT_IN_A_RULES_NAME = re.compile(r"replication|\W|_")


@dataclass(frozen=True)
class Chapter:
    kind: Kind  # of its main table
    name: str
    target: str | None  # None for the default build
    title: str
    subtitle: str
    further_tables: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    variant: str = ""  # tells its rule from those of chapters of its kind with other files
    compared: tuple[str, ...] = ()
    simulated: bool = False
    names_its_ends: bool = True

    @property
    def rule(self) -> str:
        return f"{self.kind}_table{self.variant}"

    def files(self, name: str | None = None) -> list[str]:
        """All that its job writes, the main table first. A rule passes a wildcard as the name."""
        name = name or self.name
        files = []
        for table in (self.kind, *self.further_tables):
            files += [f"results/tables/{table}_{name}.{extension}" for extension in ("tex", "csv", "docx")]
        for figure in self.figures:
            files += [f"results/figures/{figure}_{name}.pdf", f"results/figures/{figure}_{name}.png"]
        files.append(f"results/tables/.index/{self.kind}_{name}.json")
        return files

    def outline(self) -> ChapterOutline:
        """What the report's job is told."""
        return ChapterOutline(
            key=f"{_CONFIG_SECTIONS[self.kind]}/{self.name}",
            title=self.title,
            subtitle=self.subtitle,
            index=f"tables/.index/{self.kind}_{self.name}.json",
            intake=f"panels/{self.name}/intake.json" if self.kind == "descriptives" else None,
            script=f"{self.kind}_table.py",
            compared=list(self.compared),
            simulated=self.simulated,
            names_its_ends=self.names_its_ends,
        )


def chapters_of(study: Study) -> list[Chapter]:
    chapters = [_dataset_chapter(study, name) for name in study.datasets]
    chapters += [_analysis_chapter(study, name) for name in study.analyses]
    chapters += [_comparison_chapter(study, name) for name in study.tables]
    chapters += [_experiment_chapter(study, name) for name in study.monte_carlo]
    return chapters


def by_rule(chapters: Iterable[Chapter], kind: Kind) -> dict[str, list[Chapter]]:
    """A rule's outputs are fixed, so chapters share one only if they have the same files."""
    rules = defaultdict(list)
    for chapter in chapters:
        if chapter.kind == kind:
            rules[chapter.rule].append(chapter)
    return rules


def in_report(chapters: Iterable[Chapter], suffix: str) -> list[Chapter]:
    """Those of the target whose report has this suffix."""
    return [chapter for chapter in chapters if suffix_of(chapter.target) == suffix]


def report_outline(study: Study, chapters: Iterable[Chapter], suffix: str) -> Outline:
    """What goes into the report of one target. Raises KeyError if the study has no such target."""
    outlines = [chapter.outline() for chapter in in_report(chapters, suffix)]
    if not outlines:
        raise KeyError(suffix)
    restricted = any(each.restricted for each in study.datasets.values()) or any(
        each.restricted for each in study.analyses.values()
    )
    return Outline(outlines, study.title, study.seed, __version__, suffix, restricted)


def _dataset_chapter(study: Study, name: str) -> Chapter:
    dataset = study.datasets[name]
    return Chapter(
        "descriptives",
        name,
        dataset.target,
        title=dataset.label or name,
        subtitle="simulated" if study.is_simulated(name) else "",
        further_tables=_DATASET_TABLES,
        figures=_DATASET_FIGURES,
        simulated=study.is_simulated(name),
        names_its_ends=dataset.edges.source is not None,
    )


def _analysis_chapter(study: Study, name: str) -> Chapter:
    analysis = study.analyses[name]
    tables = analysis.own_tables
    variant = ""
    if analysis.own_tables or analysis.own_figures:
        variant += f"_{analysis.model}"
    if study.rebinned(name):
        tables = ("bin_widths", *tables)
        variant += "_by_width"
    figures = analysis.own_figures
    if analysis.is_fitted_by_value:
        tables = ("by", *tables)
        figures = ("by", *figures)
        variant += "_by_value"
    subtitle = analysis.heading
    if analysis.dataset:
        subtitle += f", on {study.dataset_label(analysis.dataset)}"
    return Chapter(
        "estimates",
        name,
        study.target_of(name),
        title=name,
        subtitle=subtitle,
        further_tables=tables,
        figures=("coefficients", *figures),
        variant=variant,
        simulated=study.is_simulated(analysis.dataset),
    )


def _comparison_chapter(study: Study, name: str) -> Chapter:
    """It is built with the first of its analyses that has a named target."""
    comparison = study.tables[name]
    targets = [study.target_of(analysis) for analysis in comparison.compared]
    first_named = next((target for target in targets if target), None)
    return Chapter(
        "comparison",
        name,
        first_named,
        title=name,
        subtitle=comparison.label or "",
        figures=("comparison",),
        compared=tuple(comparison.compared),
    )


def _experiment_chapter(study: Study, name: str) -> Chapter:
    design = study.monte_carlo[name]
    target = design.target
    if target is None and isinstance(design, Fitted):
        target = study.target_of(design.analysis)
    replications = _replication_tables(design)
    return Chapter(
        "monte_carlo",
        name,
        target,
        title=name,
        subtitle=design.heading,
        further_tables=("simulated_networks", *replications),
        variant="".join("_" + _NOT_IN_A_RULES_NAME.sub("", table) for table in replications),
    )


def _replication_tables(design: Design) -> list[str]:
    """One for each case that the design's paper has figures for."""
    if not design.is_as_published():
        return []
    with (PACKAGE / "montecarlo/data/published.csv").open(encoding="utf-8") as stream:
        published = {row["case"] for row in csv.DictReader(stream) if row["design"] == design.design}
    return [f"replication_{case}" for case in design.by_case() if case in published]
