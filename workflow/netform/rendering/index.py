"""The list of a chapter's exhibits and numbers. The job that makes them stores it, and the report is built from it."""

from dataclasses import dataclass

from netform.content.exhibit import Exhibit, Quoted
from netform.content.table import Table


@dataclass(frozen=True)
class Entry:
    name: str  # of its files, without the extension
    kind: str
    caption: str
    warnings: list[str]
    table: Table | None = None  # None for a figure


@dataclass(frozen=True)
class Index:
    exhibits: list[Entry]
    numbers: list[Quoted]


def index_entry(exhibit: Exhibit, chapter_name: str) -> Entry:
    table = exhibit.content if isinstance(exhibit.content, Table) else None
    return Entry(f"{exhibit.kind}_{chapter_name}", exhibit.kind, exhibit.caption, list(exhibit.warnings), table)
