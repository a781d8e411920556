"""A table's content, apart from how it is typeset. Text is plain unless it is `Marked`: the typesetter escapes it."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from netform.content.marked import joined


@dataclass(frozen=True)
class Section:
    """Rows below a rule."""

    rows: list[list[str]]
    title: str = ""
    has_rule: bool = True  # if not, a little space sets it apart
    aligned_with: str = ""  # sections that share this name line up their numbers together

    def entries(self) -> list[list[list[str]]]:
        """Each row that has a label, together with those below it that have none, such as its standard errors."""
        entries: list[list[list[str]]] = []
        for row in self.rows:
            if row[0] or not entries:
                entries.append([])
            entries[-1].append(row)
        return entries


@dataclass(frozen=True)
class Span:
    """A heading above several columns, or the gap between two such headings."""

    text: str
    columns: list[int]


@dataclass(frozen=True)
class Table:
    header: list[list[str]]
    sections: list[Section]
    notes: list[str] = field(default_factory=list)
    stubs: int = 1  # leading columns that name the row
    spans: list[list[Span]] = field(default_factory=list)  # lines above the header, each over all the columns
    sideways: bool = False

    @property
    def columns(self) -> range:
        return range(len(self.header[0]))

    @property
    def shown_sections(self) -> list[Section]:
        return [section for section in self.sections if section.rows or section.title]

    @property
    def all_notes(self) -> str:
        return joined(filter(None, self.notes), " ")

    def spanning_rows(self) -> list[list[str]]:
        """For a format that cannot merge cells: each heading above every one of its columns."""
        return [[span.text for span in line for _ in span.columns] for line in self.spans]

    def aligned_cells(self, section: Section, column: int) -> list[str]:
        """Those of a column whose numbers line up with this section's."""
        if not section.aligned_with:
            return [row[column] for row in section.rows]
        together = [each for each in self.sections if each.aligned_with == section.aligned_with]
        return [row[column] for each in together for row in each.rows]


def spans_of(headings: Sequence[str]) -> list[Span]:
    """From the heading above each column. Neighbours with the same one share it."""
    runs = itertools.groupby(range(len(headings)), key=headings.__getitem__)
    return [Span(text, list(columns)) for text, columns in runs]
