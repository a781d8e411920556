"""A report's chapters, gathered from what the jobs have stored."""

from collections.abc import Iterable
from dataclasses import dataclass

from netform.base.storage import Folder
from netform.content.cells import count, words
from netform.content.concerns import Concern, Kind, concern_of
from netform.content.exhibit import Quoted
from netform.content.intake import Intake, RowCounts, Understood
from netform.content.outline import ChapterOutline
from netform.content.table import Section, Table
from netform.rendering.index import Entry, Index

_PLAINLY_THE_ENDS = ({"source", "target"}, {"from", "to"}, {"ego", "alter"})  # such columns leave nothing to guess


@dataclass(frozen=True)
class Chapter:
    outline: ChapterOutline
    exhibits: list[Entry]
    # Only a dataset has the rest.
    warnings: list[str]
    guesses: list[str]
    files: dict[str, RowCounts]  # by their kind
    understood: list[str]  # a line for each of those files

    @property
    def anchor(self) -> str:
        return self.exhibits[0].name

    @property
    def concerns(self) -> list[Concern]:
        concerns = []
        for kind, rows in self.files.items():
            if rows.only_losses().rows_dropped:
                concerns.append(Concern(Kind.DROPPED, f"Dropped {rows.only_losses().dropped_in_words(kind)}."))
        concerns += [concern_of(warning, otherwise=Kind.GUESS) for warning in self.warnings]
        concerns += [Concern(Kind.GUESS, guess) for guess in self.guesses]
        return concerns + [concern for exhibit in self.exhibits for concern in exhibit.concerns]

    @property
    def prominent(self) -> list[Entry]:
        return [self.exhibits[0], *(exhibit for exhibit in self.exhibits[1:] if exhibit.is_prominent)]

    @property
    def details(self) -> list[Entry]:
        return [exhibit for exhibit in self.exhibits[1:] if not exhibit.is_prominent]

    def rows_read(self) -> Table:
        rows = []
        for kind, file in self.files.items():
            rows.append([words(kind), count(file.rows_read), count(file.rows_kept), file.causes() or "none"])
        return Table([["Rows of", "Read", "Kept", "Dropped, and why"]], [Section(rows)])


def gather(outlines: Iterable[ChapterOutline], results: Folder) -> list[Chapter]:
    return [_chapter(outline, results) for outline in outlines]


def numbers_to_quote(chapters: Iterable[Chapter]) -> list[Quoted]:
    """A comparison only repeats those of its analyses."""
    exhibits = [exhibit for chapter in chapters if not chapter.outline.compared for exhibit in chapter.exhibits]
    return [number for exhibit in exhibits for number in exhibit.numbers]


def _chapter(outline: ChapterOutline, results: Folder) -> Chapter:
    exhibits = results.json(outline.index, Index).exhibits
    if outline.intake is None:
        return Chapter(outline, exhibits, warnings=[], guesses=[], files={}, understood=[])
    intake = results.json(outline.intake, Intake)
    guesses = [] if outline.names_its_ends else _guessed_ends(intake.understood)
    return Chapter(outline, exhibits, intake.warnings, guesses, intake.files, [each.line for each in intake.understood])


def _guessed_ends(files: list[Understood]) -> list[str]:
    """Once for each pair of columns, since a pattern may match many files."""
    by_ends: dict[str, str] = {}
    for file in files:
        source, target = file.detected.get("source"), file.detected.get("target")
        if file.kind == "edges" and source and {str(source).lower(), str(target).lower()} not in _PLAINLY_THE_ENDS:
            by_ends.setdefault(f"the column {source!r} to {target!r}", file.path)
    advice = "To say so, set `source` and `target`."
    return [f"{path}: links were taken to run from {ends}. {advice}" for ends, path in by_ends.items()]
