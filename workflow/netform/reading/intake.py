"""The tallies of what is read, kept and dropped. They end as the dataset's `Intake`."""

from collections import Counter
from dataclasses import dataclass, field
from typing import SupportsInt

from netform.content.intake import Intake, PanelCounts, RowCounts
from netform.networks.panel import Panel


@dataclass
class Tally:
    """Rows of one kind of file. A matrix counts its cells, and nomination columns their filled cells."""

    files: int = 0
    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    skipped_lines: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)

    def drop(self, reason: str, count: SupportsInt) -> None:
        if count:
            self.dropped[reason] += int(count)

    def skip(self, reason: str, count: SupportsInt) -> None:
        """Count lines that are not rows of data."""
        if count:
            self.skipped_lines[reason] += int(count)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def counts(self) -> RowCounts:
        return RowCounts(
            files=self.files,
            rows_read=self.read,
            rows_kept=self.read - self.dropped.total(),
            rows_dropped=dict(self.dropped),
            lines_skipped=dict(self.skipped_lines),
        )


@dataclass(frozen=True)
class Tallies:
    """One for each kind of file in a dataset."""

    edges: Tally = field(default_factory=Tally)
    nodes: Tally = field(default_factory=Tally)
    dyads: Tally = field(default_factory=Tally)

    def intake(self, panel: Panel) -> Intake:
        return Intake(
            edges=self.edges.counts(),
            nodes=self.nodes.counts() if self.nodes.files else None,
            dyads=self.dyads.counts() if self.dyads.files else None,
            panel=PanelCounts(
                groups=len(panel.groups),
                waves=len(panel.waves),
                nodes=len(panel.nodes),
                links=len(panel.edges),
                unobserved_pairs=len(panel.unobserved),
                nonresponses=int((~panel.roster["responded"]).sum()),
            ),
            warnings=self.edges.warnings + self.nodes.warnings + self.dyads.warnings,
        )
