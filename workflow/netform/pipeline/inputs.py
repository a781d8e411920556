"""The files that each rule reads, as functions of its wildcards."""

import time
from collections.abc import Iterable
from pathlib import Path

from snakemake.io import ancient
from snakemake.iocontainers import Wildcards

from netform.base.errors import NetformError, exiting_on_error
from netform.montecarlo.settings import Fitted
from netform.pipeline.own_rules.makers import Makers
from netform.pipeline.targets import Targets
from netform.reading.paths import matching_files
from netform.reading.settings import Dataset, File
from netform.study.chapters import in_report
from netform.study.config import Study
from netform.study.layout import CHAIN_FILES, CHUNK_FILES, RESULTS, files_in, report_files
from netform.study.recipe_book import download_key
from netform.study.result_files import bin_width_files, by_value_files, estimate_files, hypothesis_files, panel_files


class Inputs:
    def __init__(self, study: Study, targets: Targets, makers: Makers) -> None:
        self._study = study
        self._targets = targets
        self._makers = makers

    def dataset_raw(self, wildcards: Wildcards) -> list[str]:
        dataset = self.dataset_of(wildcards)
        return self._raw(dataset.files, dataset.waves) if dataset else []

    def dataset_downloads(self, wildcards: Wildcards) -> list[str]:
        dataset = self.dataset_of(wildcards)
        return _downloads(dataset.files) if dataset else []

    def analysis_raw(self, wildcards: Wildcards) -> list[str]:
        return self._raw(self._study.analyses[wildcards.analysis].files())

    def analysis_downloads(self, wildcards: Wildcards) -> list[str]:
        return _downloads(self._study.analyses[wildcards.analysis].files())

    def panel(self, wildcards: Wildcards) -> list[str]:
        name = self._dataset_name(wildcards)
        return panel_files(name) if name else []

    def chains(self, wildcards: Wildcards) -> list[str]:
        files = []
        for number in range(self._study.analyses[wildcards.analysis].chain_count()):
            files += files_in(f"chains/{wildcards.analysis}/{number}", CHAIN_FILES)
        return files

    def estimates(self, wildcards: Wildcards) -> list[str]:
        name = self._analysis_name(wildcards)
        return estimate_files(self._study, name) if name else []

    def illustration(self, wildcards: Wildcards) -> list[str]:
        """The small part of an extract that a figure is drawn from."""
        analysis = self._study.analyses[wildcards.analysis]
        return files_in(f"extracts/{wildcards.analysis}", analysis.further_extract_files)

    def bin_widths(self, wildcards: Wildcards) -> list[str]:
        return bin_width_files(self._study, wildcards.analysis)

    def by_value(self, wildcards: Wildcards) -> list[str]:
        return by_value_files(self._study, wildcards.analysis)

    def hypotheses(self, wildcards: Wildcards) -> list[str]:
        return hypothesis_files(self._study, wildcards.analysis)

    def compared_estimates(self, wildcards: Wildcards) -> list[str]:
        files = []
        for name in self._study.compared_in(wildcards.table):
            files += estimate_files(self._study, name) + hypothesis_files(self._study, name)
        return files

    def chunks(self, wildcards: Wildcards) -> list[str]:
        files = []
        for chunk in self._study.monte_carlo[wildcards.experiment].chunks():
            files += files_in(f"monte_carlo/{wildcards.experiment}/chunks/{chunk}", CHUNK_FILES)
        return files

    def exhibits(self, wildcards: Wildcards) -> list[str]:
        chapters = in_report(self._targets.chapters, wildcards.suffix)
        return [path for chapter in chapters for path in chapter.files()]

    def intakes(self, wildcards: Wildcards) -> list[str]:
        chapters = in_report(self._targets.chapters, wildcards.suffix)
        return [f"results/panels/{chapter.name}/intake.json" for chapter in chapters if chapter.kind == "descriptives"]

    def archived_reports(self, _wildcards: Wildcards) -> list[str]:
        return [path for target in self._targets.archived() for path in report_files(target)]

    def dataset_of(self, wildcards: Wildcards) -> Dataset | None:
        name = self._dataset_name(wildcards)
        return self._study.datasets[name] if name else None

    def _dataset_name(self, wildcards: Wildcards) -> str | None:
        """The dataset that a job is about: its own, or its analysis's."""
        if dataset := wildcards.get("dataset"):
            return dataset
        analysis = self._analysis_name(wildcards)
        return self._study.analyses[analysis].dataset if analysis else None

    def _analysis_name(self, wildcards: Wildcards) -> str | None:
        """The analysis that a job is about: its own, or the one that its experiment is calibrated to."""
        if experiment := wildcards.get("experiment"):
            design = self._study.monte_carlo[experiment]
            return design.analysis if isinstance(design, Fitted) else None
        return wildcards.get("analysis")

    def _raw(self, files: Iterable[File], waves: list[str] | None = None) -> list[str]:
        inputs = []
        # An error that Snakemake caught here would make it fall back on the old results, so these end the run.
        with exiting_on_error():
            for file in files:
                inputs += self._inputs_for(file, waves)
        return inputs

    def _inputs_for(self, file: File, waves: list[str] | None) -> list[str]:
        if file.url:  # its download is the input
            _refuse_if_in_results(file.path)
            return []
        paths = self._makers.files_for(file.path, waves)
        made = {path for path in paths if self._makers.of(path)}
        if not made:
            _refuse_if_in_results(file.path)
        if not paths:
            matching_files(file.path)  # says what is missing
        inputs = []
        for path in paths:
            if path in made:
                inputs.append(path)
            elif _snakemake_can_take(path):
                # A file that no rule makes counts by its content, which the audit compares, and never by its date.
                inputs.append(ancient(path))
        return inputs


def _downloads(files: Iterable[File]) -> list[str]:
    return [f"results/downloads/{download_key(file)}.json" for file in files if file.url]


def _refuse_if_in_results(path: str) -> None:
    if Path(path).expanduser().resolve().is_relative_to(RESULTS.resolve()):
        raise NetformError(f"{path}: results/ is rewritten by the workflow. Keep raw files elsewhere, as in data/raw/.")


def _snakemake_can_take(path: str) -> bool:
    """Snakemake would fail a job whose input is dated in the future, as files unzipped in another time zone are, and
    would read braces in a name as a wildcard.
    """
    return Path(path).stat().st_mtime <= time.time() and "{" not in path
