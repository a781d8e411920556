"""The account of how a dataset was read. The reader gives it, and the console, report and archive show it."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from netform.content.cells import words

# Reasons to drop a row that are a matter of course in a matrix, or in a survey.
_NO_LOSS = ("no_link", "diagonal", "reverse_of_another_row", "blank_half", "names_nobody")


@dataclass(frozen=True)
class RowCounts:
    """Of one kind of file."""

    files: int
    rows_read: int
    rows_kept: int
    rows_dropped: dict[str, int]  # by reason
    lines_skipped: dict[str, int]  # by reason

    def causes(self) -> str:
        return ", ".join(f"{rows:,} {words(cause).lower()}" for cause, rows in self.rows_dropped.items())

    def dropped_in_words(self, kind: str) -> str:
        return f"{sum(self.rows_dropped.values()):,} of {self.rows_read:,} rows of {kind} ({self.causes()})"

    def only_losses(self) -> Self:
        """Without the rows that tell nothing which the panel lacks."""
        return replace(
            self, rows_dropped={cause: rows for cause, rows in self.rows_dropped.items() if cause not in _NO_LOSS}
        )


@dataclass(frozen=True)
class Understood:
    """What one file was taken to be."""

    kind: str  # edges, nodes, dyads, or a layer's
    path: str
    nodes: int | None  # that it names; None in a dyad table
    links: int | None  # None unless it is an edge file
    unread: list[str]  # columns
    detected: dict[str, Any]  # the keys of the config that would state what was found
    line: str  # all of it, in words


@dataclass(frozen=True)
class PanelCounts:
    groups: int
    waves: int
    nodes: int
    links: int  # over all waves
    unobserved_pairs: int
    nonresponses: int


@dataclass(frozen=True, kw_only=True)
class Intake:
    """intake.json"""

    edges: RowCounts
    nodes: RowCounts | None = None
    dyads: RowCounts | None = None
    layers: dict[str, RowCounts] | None = None
    panel: PanelCounts
    understood: list[Understood] = field(default_factory=list)
    warnings: list[str]

    @property
    def files(self) -> dict[str, RowCounts]:
        """Those that the dataset has, by their kind."""
        by_kind = {"edges": self.edges, "nodes": self.nodes, "dyads": self.dyads}
        by_kind |= {kind_of_layer(name): rows for name, rows in (self.layers or {}).items()}
        return {kind: rows for kind, rows in by_kind.items() if rows}


def kind_of_layer(name: str) -> str:
    return f"layer {name}"
