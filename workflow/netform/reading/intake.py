"""The account of what was read, kept and dropped."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Tally:
    """Rows of one kind of file. A matrix counts its cells, and nomination columns their filled cells."""

    files: int = 0
    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    skipped_lines: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)

    def drop(self, reason: str, count: Any) -> None:
        self.dropped += Counter({reason: int(count)})

    def skip(self, reason: str, count: Any) -> None:
        """Count lines that are not rows of data."""
        self.skipped_lines += Counter({reason: int(count)})

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def report(self) -> dict[str, Any]:
        return {
            "files": self.files,
            "rows_read": self.read,
            "rows_kept": self.read - self.dropped.total(),
            "rows_dropped": dict(self.dropped),
            "lines_skipped": dict(self.skipped_lines),
        }
