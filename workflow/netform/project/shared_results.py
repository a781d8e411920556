"""The results that go into an archive: all the tables and figures of open data, and the safe ones of the rest."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from netform.base import storage
from netform.base.plain import as_dataclass
from netform.content.exhibit import Exhibit, data_notes
from netform.content.outline import Outline
from netform.content.table import Table
from netform.models.exhibits.analysis import analysis_numbers
from netform.models.exhibits.estimates import Column, analysis_exhibit, comparison_exhibit
from netform.models.exhibits.stored import Coefficient, FitSummary
from netform.montecarlo.settings import Fitted
from netform.project import disclosure
from netform.project.contents import RawData
from netform.rendering.chapters import Chapter, gather
from netform.rendering.files import table_files
from netform.rendering.index import Entry, index_entry
from netform.rendering.macros import number_macros
from netform.rendering.page import to_html
from netform.study.config import Study
from netform.study.layout import RESULTS

_RESULTS = storage.Folder(RESULTS)


@dataclass(frozen=True)
class Listed:
    """A row of the README's list of tables and figures."""

    file: str
    caption: str
    key: str
    script: str


@dataclass(frozen=True)
class _Shown:
    """What is shared of one analysis's estimates."""

    coefficients: pd.DataFrame
    column: Column
    fit: dict[str, Any]
    has_every_term: bool


@dataclass
class SharedResults:
    study: Study
    raw: RawData
    restricted: set[str]
    files: dict[str, bytes] = field(default_factory=dict)  # by their paths in the archive
    listed: list[Listed] = field(default_factory=list)
    withheld: list[str] = field(default_factory=list)

    @property
    def _minimum(self) -> int:
        return self.study.archive.minimum_agents

    def _copy(self, *names: str) -> None:
        for name in names:
            self.files.setdefault(f"results/{name}", (RESULTS / name).read_bytes())

    def _typeset(self, exhibit: Exhibit, name: str) -> Entry:
        """A table made for the archive. Its files take the place of any of the same name."""
        assert isinstance(exhibit.content, Table)
        entry = index_entry(exhibit, name)
        for file, content in table_files(entry.name, exhibit.content).items():
            self.files[f"results/tables/{file}"] = storage.encoded(content)
        return entry

    def _dataset(self, chapter: Chapter, name: str) -> Chapter:
        summary_file = f"descriptives/{name}/summary.parquet"
        if chapter.outline.key not in self.restricted:
            self._copy(summary_file)
            return replace(chapter, warnings=list(map(self.raw.portable, chapter.warnings)))
        summary, numbers, totals = _RESULTS.frame(summary_file), [], None
        waves_are_large = disclosure.agents_by_wave(summary).min() >= self._minimum
        kinds = disclosure.POOLED_KINDS if waves_are_large else frozenset()
        if waves_are_large and list(summary["group"].unique()) == ["all"]:  # the data have no groups
            kinds, numbers = kinds | {"descriptives"}, chapter.numbers
            self._copy(summary_file)
        else:
            totals = disclosure.totals_exhibit(summary, self._minimum, data_notes(self.study.is_simulated(name)))
        exhibits = [self._typeset(totals, name)] if totals else []
        exhibits += [exhibit for exhibit in chapter.exhibits if exhibit.kind in kinds]
        return replace(chapter, exhibits=exhibits, numbers=numbers, warnings=[])  # warnings on reading quote ids

    def _shown(self, name: str) -> _Shown | None:
        """None if the analysis rests on too few agents."""
        analysis = self.study.analyses[name]
        whole: pd.DataFrame = _RESULTS.frame(f"estimates/{name}/coefficients.parquet")
        fit, coefficients = storage.read_json(RESULTS / f"estimates/{name}/fit.json"), whole
        fit["warnings"] = list(map(self.raw.portable, fit["warnings"]))
        if f"analyses/{name}" in self.restricted:
            panel = storage.Folder(RESULTS / "panels" / str(analysis.dataset))
            if disclosure.agents_behind(analysis, fit["sample"], panel) < self._minimum:
                return None
            if analysis.dataset and whole["term"].str.endswith("]").any():
                coefficients = disclosure.safe_coefficients(
                    whole, list(disclosure.rare_categories(panel, self._minimum))
                )
            fit = disclosure.safe_fit(fit, len(whole) - len(coefficients), self._minimum)
        notes = data_notes(self.study.is_simulated(analysis.dataset))
        kept = set(coefficients["term"])
        stored = _RESULTS.rows(f"estimates/{name}/coefficients.parquet", Coefficient)
        rows = [
            replace(row, note=note)
            for row, note in zip((row for row in stored if row.term in kept), coefficients["note"], strict=True)
        ]
        column = Column(analysis.heading, rows, as_dataclass(fit, FitSummary), notes)
        return _Shown(coefficients, column, fit, len(coefficients) == len(whole))

    def _analysis(self, chapter: Chapter, name: str) -> Chapter:
        if (shown := self._shown(name)) is None:
            return replace(chapter, exhibits=[], numbers=[])
        column, further = shown.column, chapter.exhibits[1:]
        self.files[f"results/estimates/{name}/coefficients.parquet"] = storage.encoded(shown.coefficients)
        self.files[f"results/estimates/{name}/fit.json"] = storage.encoded(shown.fit)
        if chapter.outline.key in self.restricted:
            further = [
                exhibit
                for exhibit in further
                if shown.has_every_term
                and exhibit.kind in disclosure.ESTIMATE_KINDS
                and not any(map(disclosure.quotes_data, exhibit.table.notes if exhibit.table else []))
            ]
        main = self._typeset(analysis_exhibit(column, self.study.analyses[name]), name)
        numbers = list(analysis_numbers(name, column.coefficients, column.fit))
        return replace(chapter, exhibits=[main, *further], numbers=numbers, warnings=main.warnings)

    def _comparison(self, chapter: Chapter, name: str) -> Chapter:
        shown = [self._shown(analysis) for analysis in dict.fromkeys(self.study.tables[name].analyses)]
        columns = [each.column for each in shown if each]
        if len(columns) < len(shown):
            return replace(chapter, exhibits=[])
        exhibit = comparison_exhibit(columns, self.study.comparison_layout(name))
        return replace(chapter, exhibits=[self._typeset(exhibit, name)])

    def _experiment(self, chapter: Chapter, name: str) -> Chapter:
        """One that is calibrated to a fit has that fit's terms and estimates as its truth."""
        design = self.study.monte_carlo[name]
        if isinstance(design, Fitted) and not ((shown := self._shown(design.analysis)) and shown.has_every_term):
            return replace(chapter, exhibits=[], numbers=[])
        self._copy(f"monte_carlo/{name}/summary.parquet")
        return chapter

    def _add_chapter(self, whole: Chapter) -> Chapter:
        section, _, name = whole.outline.key.partition("/")
        share = {
            "datasets": self._dataset,
            "analyses": self._analysis,
            "tables": self._comparison,
            "monte_carlo": self._experiment,
        }
        chapter = share[section](whole, name)
        for exhibit in chapter.exhibits:
            stem = exhibit.name
            files = [f"tables/{stem}.tex", f"tables/{stem}.csv"] if exhibit.table else [f"figures/{stem}.pdf"]
            self._copy(*(file for file in files if f"results/{file}" not in self.files))
            self.listed.append(
                Listed(f"results/{files[0]}", exhibit.caption, chapter.outline.key, chapter.outline.script)
            )
        kept = {exhibit.name for exhibit in chapter.exhibits}
        self.withheld += [exhibit.name for exhibit in whole.exhibits if exhibit.name not in kept]
        return chapter

    def _manifest(self, suffix: str) -> dict[str, Any]:
        """The hash of a small file gives away its content, so only those of shared files are kept."""
        manifest = storage.read_json(RESULTS / f"manifest{suffix}.json")
        shared = {name for part in self.raw.by_part.keys() - self.restricted for name in self.raw.files(part)}
        raw_files = {self.raw.portable(path): digest for path, digest in manifest["raw_files"].items()}
        manifest["raw_files"] = raw_files
        if self.restricted:
            manifest["raw_files"] = {path: digest for path, digest in raw_files.items() if path in shared}
            for job in manifest["jobs"]:
                job["files"] = {name: digest for name, digest in job["files"].items() if self._is_as_built(name)}
        return dict(manifest)

    def _is_as_built(self, name: str) -> bool:
        return f"results/{name}" in self.files and self.files[f"results/{name}"] == (RESULTS / name).read_bytes()

    def add_report(self, content: dict[str, Any]) -> None:
        outline = as_dataclass(content, Outline)
        chapters = [self._add_chapter(chapter) for chapter in gather(outline.chapters, _RESULTS)]
        suffix, shown = outline.suffix, [chapter for chapter in chapters if chapter.exhibits]
        macros = number_macros(number for chapter in chapters for number in chapter.numbers)
        self.files[f"results/tables/numbers{suffix}.tex"] = macros.encode()
        self.files[f"results/report{suffix}.html"] = to_html(shown, _RESULTS, outline).encode()
        self.files[f"results/manifest{suffix}.json"] = storage.encoded(self._manifest(suffix))
