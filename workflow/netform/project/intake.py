"""What the console and an archive's README say of how a dataset was read. Reading it needs no numerical library."""

from dataclasses import dataclass

from netform.base.storage import Folder
from netform.rendering.chapters import RowsRead
from netform.study.layout import RESULTS


@dataclass(frozen=True)
class PanelSize:
    nodes: int
    links: int  # over all waves
    groups: int
    waves: int


@dataclass(frozen=True)
class IntakeSummary:
    """A part of the dataset's intake.json."""

    panel: PanelSize
    warnings: list[str]
    edges: RowsRead | None = None
    nodes: RowsRead | None = None
    dyads: RowsRead | None = None

    @property
    def files(self) -> dict[str, RowsRead]:
        """Those that the dataset has, by their kind."""
        by_kind = {"edges": self.edges, "nodes": self.nodes, "dyads": self.dyads}
        return {kind: rows for kind, rows in by_kind.items() if rows}


def intake_of(dataset: str) -> IntakeSummary:
    return Folder(RESULTS / "panels" / dataset).json("intake.json", IntakeSummary)
