"""A report's chapters, gathered from what the jobs have stored."""

from collections.abc import Iterable
from dataclasses import dataclass

from netform.base.storage import Folder
from netform.content.exhibit import Quoted
from netform.content.intake import Intake, RowCounts
from netform.content.outline import ChapterOutline
from netform.rendering.index import Entry, Index


@dataclass(frozen=True)
class Chapter:
    outline: ChapterOutline
    exhibits: list[Entry]
    numbers: list[Quoted]
    warnings: list[str]
    files: dict[str, RowCounts]  # of a dataset, by their kind
    understood: list[str]  # a line for each of those files


def gather(outlines: Iterable[ChapterOutline], results: Folder) -> list[Chapter]:
    return [_chapter(outline, results) for outline in outlines]


def _chapter(outline: ChapterOutline, results: Folder) -> Chapter:
    index = results.json(outline.index, Index)
    warnings = []
    files = {}
    understood = []
    if outline.intake:
        intake = results.json(outline.intake, Intake)
        warnings += intake.warnings
        files = intake.files
        understood = [each.line for each in intake.understood]
    for exhibit in index.exhibits:
        warnings += exhibit.warnings
    return Chapter(outline, index.exhibits, index.numbers, warnings, files, understood)
