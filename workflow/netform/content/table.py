"""A table's content, apart from how it is typeset. All text is plain: the typesetter escapes it."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Section:
    """Rows between two rules."""

    rows: list[list[str]]
    title: str = ""


@dataclass(frozen=True)
class Table:
    header: list[list[str]]
    sections: list[Section]
    notes: list[str] = field(default_factory=list)
    stubs: int = 1  # leading columns that name the row
