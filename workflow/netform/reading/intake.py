"""What each file is taken to be, and the tallies of what is read, kept and dropped. They end as the `Intake`."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import SupportsInt

from netform.base.errors import counted, listing
from netform.content.intake import Intake, PanelCounts, RowCounts, Understood, kind_of_layer
from netform.networks.panel import Panel
from netform.reading.settings import Doubt


@dataclass
class Account:
    """What one file is taken to be. Each step of the reader adds what it finds."""

    findings: list[str] = field(default_factory=list)  # in words: first the format, then the layout, and so on
    keys: dict[str, object] = field(default_factory=dict)  # the config that would state them
    unread: list[str] = field(default_factory=list)  # columns
    nodes: int | None = None
    links: int | None = None

    def understood(self, kind: str, path: str) -> Understood:
        parts = list(self.findings)
        if self.nodes is not None and self.links is not None:
            parts.append(f"{counted(self.nodes, 'node')} and {counted(self.links, 'link')}")
        elif self.nodes is not None:
            parts.append(counted(self.nodes, "node"))
        if self.unread:
            parts.append(f"unread: {listing(self.unread)}")
        return Understood(kind, path, self.nodes, self.links, self.unread, self.keys, f"{path}: {'; '.join(parts)}.")


@dataclass
class Tally:
    """Rows of one kind of file. A matrix counts its cells, and nomination columns their filled cells."""

    accepted: Collection[Doubt] = ()  # by the config
    accounts: dict[str, Account] = field(default_factory=dict)  # by path
    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    skipped_lines: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    subjects: set[str] = field(default_factory=set)  # of the warnings that are given once for all files

    def account(self, path: str) -> Account:
        return self.accounts.setdefault(path, Account())

    def note(self, path: str, finding: str, **keys: object) -> None:
        """Add to a file's account, with the keys of the config that would say the same."""
        account = self.account(path)
        if finding not in account.findings:
            account.findings.append(finding)
        account.keys.update(keys)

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

    def warn_once(self, subject: str, warning: str) -> None:
        """For a doubt that a pattern's files may all share, and that one line of the config settles."""
        if subject not in self.subjects:
            self.subjects.add(subject)
            self.warn(warning)

    def doubt(self, kind: Doubt, subject: str, warning: str) -> None:
        """Warn once of something that is seldom right, unless the config accepts it."""
        if kind not in self.accepted:
            self.warn_once(f"{kind} {subject}", f"{warning} If all is as it should be, set `accept: {kind}`.")

    def counts(self) -> RowCounts:
        return RowCounts(
            files=len(self.accounts),
            rows_read=self.read,
            rows_kept=self.read - self.dropped.total(),
            rows_dropped=dict(self.dropped),
            lines_skipped=dict(self.skipped_lines),
        )


@dataclass(frozen=True)
class Tallies:
    """One for each kind of file in a dataset."""

    edges: Tally
    nodes: Tally
    dyads: Tally
    layers: dict[str, Tally] = field(default_factory=dict)

    def by_kind(self) -> dict[str, Tally]:
        layers = {kind_of_layer(name): tally for name, tally in self.layers.items()}
        return {"edges": self.edges, "nodes": self.nodes, "dyads": self.dyads} | layers

    def intake(self, panel: Panel) -> Intake:
        understood = []
        for kind, tally in self.by_kind().items():
            understood += [account.understood(kind, path) for path, account in tally.accounts.items()]
        return Intake(
            edges=self.edges.counts(),
            nodes=self.nodes.counts() if self.nodes.accounts else None,
            dyads=self.dyads.counts() if self.dyads.accounts else None,
            layers={name: tally.counts() for name, tally in self.layers.items()} or None,
            panel=PanelCounts(
                groups=len(panel.groups),
                waves=len(panel.waves),
                nodes=len(panel.nodes),
                links=len(panel.edges),
                unobserved_pairs=len(panel.unobserved),
                nonresponses=int((~panel.roster["responded"]).sum()),
            ),
            understood=understood,
            warnings=[warning for tally in self.by_kind().values() for warning in tally.warnings],
        )
