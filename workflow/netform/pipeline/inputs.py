"""The files that each rule reads, as functions of its wildcards."""

import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from netform.base.errors import NetformError, exiting_on_error
from netform.montecarlo.settings import Fitted
from netform.pipeline.makers import Makers
from netform.reading.paths import matching_files, present_files
from netform.reading.settings import File
from netform.study import layout
from netform.study.chapters import Chapter
from netform.study.config import Study
from netform.study.layout import RESULTS, files_in, report_files, suffix_of
from netform.study.recipes import download_key


def _as_source(path: str) -> list[str]:
    """A file that no rule makes counts by its content, which the audit compares, and never by its date."""
    # Snakemake would fail a job whose input is dated in the future, as files unzipped in another time zone are, and
    # would read braces in a name as a wildcard.
    if Path(path).stat().st_mtime > time.time() or "{" in path:
        return []
    return [ancient(path)]


class Inputs:
    def __init__(self, study: Study, chapters: list[Chapter], makers: Makers) -> None:
        self._study, self._chapters, self._makers = study, chapters, makers

    def _raw(self, files: Iterable[File], waves: list[str] | None = None) -> list[str]:
        # An error that Snakemake caught here would make it fall back on the old results, so these end the run.
        inputs = []
        with exiting_on_error():
            for file in files:
                paths = [] if file.url else self._makers.files_for(file.path, waves)
                made = [path for path in paths if self._makers.of(path)]
                if not made and Path(file.path).expanduser().resolve().is_relative_to(RESULTS.resolve()):
                    raise NetformError(
                        f"{file.path}: results/ is rewritten by the workflow. "
                        "Keep raw files elsewhere, as in data/raw/."
                    )
                if not paths and not file.url:
                    matching_files(file.path)  # says what is missing
                for path in paths:
                    inputs += [path] if path in made else _as_source(path)
        return inputs

    @staticmethod
    def _downloads(files: Iterable[File]) -> list[str]:
        return [f"results/downloads/{download_key(file)}.json" for file in files if file.url]

    def _dataset_name(self, wildcards: Any) -> str | None:
        """The dataset that a job is about: its own, or its analysis's."""
        if "dataset" in wildcards.keys():  # noqa: SIM118 (Snakemake's wildcards are a list of values)
            return str(wildcards.dataset)
        analysis = self._analysis_name(wildcards)
        return self._study.analyses[analysis].dataset if analysis else None

    def _analysis_name(self, wildcards: Any) -> str | None:
        """The analysis that a job is about: its own, or the one that its experiment is calibrated to."""
        if experiment := wildcards.get("experiment"):
            design = self._study.monte_carlo[experiment]
            return design.analysis if isinstance(design, Fitted) else None
        return wildcards.get("analysis")

    def dataset_files(self, wildcards: Any) -> list[File]:
        name = self._dataset_name(wildcards)
        return self._study.datasets[name].files if name else []

    def dataset_raw(self, wildcards: Any) -> list[str]:
        dataset = self._study.datasets[str(self._dataset_name(wildcards))]
        return self._raw(dataset.files, dataset.waves)

    def dataset_downloads(self, wildcards: Any) -> list[str]:
        return self._downloads(self.dataset_files(wildcards))

    def analysis_raw(self, wildcards: Any) -> list[str]:
        return self._raw(self._study.analyses[wildcards.analysis].files())

    def analysis_downloads(self, wildcards: Any) -> list[str]:
        return self._downloads(self._study.analyses[wildcards.analysis].files())

    def panel(self, wildcards: Any) -> list[str]:
        name = self._dataset_name(wildcards)
        return files_in(f"panels/{name}", layout.PANEL_FILES) if name else []

    def chains(self, wildcards: Any) -> list[str]:
        numbers = range(self._study.analyses[wildcards.analysis].chain_count())
        return [path for n in numbers for path in files_in(f"chains/{wildcards.analysis}/{n}", layout.CHAIN_FILES)]

    def _estimates_of(self, name: str) -> list[str]:
        return files_in(f"estimates/{name}", self._study.analyses[name].estimate_files())

    def _extract_of(self, name: str) -> list[str]:
        return files_in(f"extracts/{name}", self._study.analyses[name].extract_files())

    def _bin_widths_of(self, name: str) -> list[str]:
        return files_in(f"estimates/{name}", layout.BIN_WIDTH_FILES) if self._study.rebinned(name) else []

    def estimates(self, wildcards: Any) -> list[str]:
        name = self._analysis_name(wildcards)
        return self._estimates_of(name) if name else []

    def illustration(self, wildcards: Any) -> list[str]:
        """The small part of an extract that a figure is drawn from."""
        return files_in(
            f"extracts/{wildcards.analysis}", self._study.analyses[wildcards.analysis].further_extract_files
        )

    def bin_widths(self, wildcards: Any) -> list[str]:
        return self._bin_widths_of(wildcards.analysis)

    def compared_estimates(self, wildcards: Any) -> list[str]:
        analyses = dict.fromkeys(self._study.tables[wildcards.table].analyses)
        return [path for name in analyses for path in self._estimates_of(name)]

    def chunks(self, wildcards: Any) -> list[str]:
        folder = f"monte_carlo/{wildcards.experiment}/chunks"
        chunks = self._study.monte_carlo[wildcards.experiment].chunks()
        return [path for chunk in chunks for path in files_in(f"{folder}/{chunk}", layout.CHUNK_FILES)]

    def _in_report(self, wildcards: Any) -> list[Chapter]:
        return [chapter for chapter in self._chapters if suffix_of(chapter.target) == wildcards.suffix]

    def exhibits(self, wildcards: Any) -> list[str]:
        return [path for chapter in self._in_report(wildcards) for path in chapter.files()]

    def intakes(self, wildcards: Any) -> list[str]:
        datasets = [chapter.name for chapter in self._in_report(wildcards) if chapter.kind == "descriptives"]
        return [f"results/panels/{name}/intake.json" for name in datasets]

    @property
    def targets(self) -> list[str | None]:
        """None stands for the default build."""
        return list(dict.fromkeys(chapter.target for chapter in self._chapters))

    def _has_its_data(self, target: str) -> bool:
        files: list[File] = []
        for chapter in self._chapters:
            if chapter.target == target and chapter.kind == "descriptives":
                files += self._study.datasets[chapter.name].files
            if chapter.target == target and chapter.kind == "estimates":
                analysis = self._study.analyses[chapter.name]
                files += analysis.files() + (self._study.datasets[analysis.dataset].files if analysis.dataset else [])
        return all(file.url or present_files(file.path) or self._makers.files_for(file.path) for file in files)

    def archived_targets(self) -> list[str | None]:
        """The default build, and each named target that has been built and whose data are still here."""
        return [
            target
            for target in self.targets
            if target is None or (Path(report_files(target)[0]).exists() and self._has_its_data(target))
        ]

    def archived_reports(self, _wildcards: Any) -> list[str]:
        return [path for target in self.archived_targets() for path in report_files(target)]

    def stage(self, folder: str) -> list[str]:
        """The default build's files in one folder of results/."""
        files = []
        for chapter in self._chapters:
            if chapter.target is None:
                files += [*self.numbers_behind(chapter), *chapter.files()]
        return [path for path in files if path.startswith(f"results/{folder}/")]

    def numbers_behind(self, chapter: Chapter) -> list[str]:
        """The results that are filed under a chapter's name, apart from its tables and figures."""
        name = chapter.name
        if chapter.kind == "descriptives":
            return files_in(f"panels/{name}", layout.PANEL_FILES) + files_in(
                f"descriptives/{name}", layout.DESCRIPTIVE_FILES
            )
        if chapter.kind == "estimates":
            return self._estimates_of(name) + self._extract_of(name) + self._bin_widths_of(name)
        return files_in(f"monte_carlo/{name}", layout.EXPERIMENT_FILES) if chapter.kind == "monte_carlo" else []
