"""The account of how a dataset was read. The reader gives it, and the console, report and archive show it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RowCounts:
    """Of one kind of file."""

    files: int
    rows_read: int
    rows_kept: int
    rows_dropped: dict[str, int]  # by reason
    lines_skipped: dict[str, int]  # by reason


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
    panel: PanelCounts
    warnings: list[str]

    @property
    def files(self) -> dict[str, RowCounts]:
        """Those that the dataset has, by their kind."""
        by_kind = {"edges": self.edges, "nodes": self.nodes, "dyads": self.dyads}
        return {kind: rows for kind, rows in by_kind.items() if rows}
