"""A report's chapters, gathered from what the jobs have stored."""

from collections.abc import Iterable
from dataclasses import dataclass

from netform.base.storage import Folder
from netform.content.exhibit import Quoted
from netform.content.outline import ChapterOutline
from netform.rendering.index import Entry, Index


@dataclass(frozen=True)
class RowsRead:
    rows_read: int
    rows_kept: int
    rows_dropped: dict[str, int]  # by cause


@dataclass(frozen=True)
class _Intake:
    """The part of a dataset's intake.json that the report shows."""

    warnings: list[str]
    edges: RowsRead
    nodes: RowsRead | None = None
    dyads: RowsRead | None = None


@dataclass(frozen=True)
class Chapter:
    outline: ChapterOutline
    exhibits: list[Entry]
    numbers: list[Quoted]
    warnings: list[str]
    files: dict[str, RowsRead]  # of a dataset, by their kind


def gather(outlines: Iterable[ChapterOutline], results: Folder) -> list[Chapter]:
    return [_chapter(outline, results) for outline in outlines]


def _chapter(outline: ChapterOutline, results: Folder) -> Chapter:
    index = results.json(outline.index, Index)
    warnings = []
    files = {}
    if outline.intake:
        intake = results.json(outline.intake, _Intake)
        warnings += intake.warnings
        by_kind = {"edges": intake.edges, "nodes": intake.nodes, "dyads": intake.dyads}
        files = {kind: rows for kind, rows in by_kind.items() if rows}
    for exhibit in index.exhibits:
        warnings += exhibit.warnings
    return Chapter(outline, index.exhibits, index.numbers, warnings, files)
