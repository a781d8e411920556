"""The list of a chapter's exhibits. The job that makes them stores it, and the report is built from it.

JSON would not tell a number or a label in LaTeX from plain text, so whatever may hold one is stored ready typeset.
"""

from dataclasses import dataclass, field

from netform.content.concerns import Concern
from netform.content.exhibit import Estimate, Quoted
from netform.content.table import Table


@dataclass(frozen=True)
class Typeset:
    html: str
    latex: str


@dataclass(frozen=True)
class Entry:
    name: str  # of its files, without the extension
    kind: str
    caption: str
    typeset_caption: Typeset
    is_prominent: bool
    concerns: list[Concern]
    # A figure has none of the rest.
    table: Table | None = None
    html: str = ""
    numbers: list[Quoted] = field(default_factory=list)
    glance: Typeset | None = None  # of an analysis's main table
    estimates: list[Estimate] = field(default_factory=list)  # likewise

    @property
    def files(self) -> list[str]:
        """From results/. The first is the one for LaTeX."""
        if self.table:
            return [f"tables/{self.name}.{extension}" for extension in ("tex", "csv", "docx")]
        return [f"figures/{self.name}.{extension}" for extension in ("pdf", "png")]


@dataclass(frozen=True)
class Index:
    exhibits: list[Entry]
