"""The order of a report, which the web page and the PDF share: the findings first, and then what they rest on."""

from collections.abc import Sequence
from dataclasses import dataclass

from netform.content.changes import Changes
from netform.content.concerns import Kind
from netform.content.outline import Outline
from netform.rendering.chapters import Chapter

_PARTS = {"analyses": "Analyses", "datasets": "Datasets", "monte_carlo": "Monte Carlo"}  # by section of the config
_ON_RESTRICTED_DATA = (
    "This study has restricted data, and this report may show their ids and small categories. "
    "The copy in results/replication.zip leaves those out."
)


@dataclass(frozen=True)
class Part:
    title: str
    anchor: str
    chapters: list[Chapter]


@dataclass(frozen=True)
class Remark:
    """One concern, with all the chapters that share it."""

    text: str
    chapters: list[Chapter]


@dataclass(frozen=True)
class Attention:
    kind: Kind
    remarks: list[Remark]

    @property
    def titles(self) -> list[str]:
        """Of the chapters that it concerns."""
        return list(dict.fromkeys(chapter.outline.title for remark in self.remarks for chapter in remark.chapters))


@dataclass(frozen=True)
class Report:
    about: Outline
    chapters: Sequence[Chapter]
    changes: Changes | None = None

    @property
    def caution(self) -> str:
        return _ON_RESTRICTED_DATA if self.about.restricted else ""

    @property
    def comparisons(self) -> list[Chapter]:
        return self._chapters_of("tables")

    @property
    def at_a_glance(self) -> list[Chapter]:
        """The analyses that no comparison shows."""
        compared = {name for chapter in self.comparisons for name in chapter.outline.compared}
        return [chapter for chapter in self._chapters_of("analyses") if chapter.outline.name not in compared]

    @property
    def attention(self) -> list[Attention]:
        by_kind: dict[Kind, dict[str, list[Chapter]]] = {kind: {} for kind in Kind}
        for chapter in self.chapters:
            for concern in dict.fromkeys(chapter.concerns):
                by_kind[concern.kind].setdefault(concern.text, []).append(chapter)
        return [
            Attention(kind, [Remark(text, chapters) for text, chapters in by_text.items()])
            for kind, by_text in by_kind.items()
            if by_text
        ]

    @property
    def parts(self) -> list[Part]:
        """After the findings."""
        parts = [Part(title, f"part-{section}", self._chapters_of(section)) for section, title in _PARTS.items()]
        return [part for part in parts if part.chapters]

    def _chapters_of(self, section: str) -> list[Chapter]:
        return [chapter for chapter in self.chapters if chapter.outline.section == section]
