"""The files of numbers that a study calls for. `chapters` has the tables and figures that are made from them."""

from netform.study import layout
from netform.study.chapters import Chapter
from netform.study.config import Study
from netform.study.layout import files_in


def numbers_behind(study: Study, chapter: Chapter) -> list[str]:
    """The results that are filed under a chapter's name, apart from its tables and figures."""
    name = chapter.name
    if chapter.kind == "descriptives":
        return panel_files(name) + files_in(f"descriptives/{name}", layout.DESCRIPTIVE_FILES)
    if chapter.kind == "estimates":
        further = bin_width_files(study, name) + by_value_files(study, name) + hypothesis_files(study, name)
        return estimate_files(study, name) + extract_files(study, name) + further
    if chapter.kind == "monte_carlo":
        return files_in(f"monte_carlo/{name}", layout.EXPERIMENT_FILES)
    return []


def panel_files(dataset: str) -> list[str]:
    return files_in(f"panels/{dataset}", layout.PANEL_FILES)


def estimate_files(study: Study, analysis: str) -> list[str]:
    return files_in(f"estimates/{analysis}", study.analyses[analysis].estimate_files())


def extract_files(study: Study, analysis: str) -> list[str]:
    return files_in(f"extracts/{analysis}", study.analyses[analysis].extract_files())


def bin_width_files(study: Study, analysis: str) -> list[str]:
    if not study.rebinned(analysis):
        return []
    return files_in(f"estimates/{analysis}", layout.BIN_WIDTH_FILES)


def by_value_files(study: Study, analysis: str) -> list[str]:
    if not study.analyses[analysis].is_fitted_by_value:
        return []
    return files_in(f"estimates/{analysis}", layout.BY_VALUE_FILES)


def hypothesis_files(study: Study, analysis: str) -> list[str]:
    if not study.analyses[analysis].has_hypotheses:
        return []
    return files_in(f"estimates/{analysis}", layout.HYPOTHESIS_FILES)
