"""What a run can be asked for: the default build, a stage of it, or a target that the config names."""

from pathlib import Path

from netform.pipeline.own_rules.makers import Makers
from netform.reading.paths import present_files
from netform.reading.settings import File
from netform.study.chapters import Chapter
from netform.study.config import Study
from netform.study.layout import report_files, report_page, suffix_of
from netform.study.result_files import numbers_behind


class Targets:
    """A target of None is the default build."""

    def __init__(self, study: Study, chapters: list[Chapter], makers: Makers) -> None:
        self._study = study
        self._makers = makers
        self.chapters = chapters
        self.all = list(dict.fromkeys(chapter.target for chapter in chapters))
        self.suffixes = [suffix_of(target) for target in self.all]

    def default_files(self) -> list[str]:
        report = report_files(None) if None in self.all else []
        return [*report, *self._study.also_build]

    def stage(self, folder: str) -> list[str]:
        """The default build's files in one folder of results/."""
        files = []
        for chapter in self.chapters:
            if chapter.target is None:
                files += numbers_behind(self._study, chapter)
                files += chapter.files()
        return [path for path in files if path.startswith(f"results/{folder}/")]

    def archived(self) -> list[str | None]:
        """The default build, and each named target that has been built and whose data are still here."""
        return [target for target in self.all if target is None or self._is_built_and_has_its_data(target)]

    def _is_built_and_has_its_data(self, target: str) -> bool:
        if not Path(report_page(target)).exists():
            return False
        files = []
        for chapter in self.chapters:
            if chapter.target == target:
                files += self._raw_files_of(chapter)
        return all(self._is_available(file) for file in files)

    def _raw_files_of(self, chapter: Chapter) -> list[File]:
        if chapter.kind == "descriptives":
            return self._study.datasets[chapter.name].files
        if chapter.kind == "estimates":
            analysis = self._study.analyses[chapter.name]
            if analysis.dataset:
                return analysis.files() + self._study.datasets[analysis.dataset].files
            return analysis.files()
        return []

    def _is_available(self, file: File) -> bool:
        """It can be fetched, is here, or can be made."""
        return bool(file.url or present_files(file.path) or self._makers.files_for(file.path))
