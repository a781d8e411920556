"""What goes into a report, and in which order."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ChapterOutline:
    """A dataset, an analysis, a comparison or an experiment. Its paths are from results/."""

    key: str  # its place in the config, as in "analyses/homophily"
    part: str  # the heading that it stands under
    title: str
    subtitle: str
    index: str  # the file that lists its exhibits
    intake: str | None  # a dataset's account of what was read
    script: str  # that makes its exhibits


@dataclass(frozen=True)
class Outline:
    chapters: list[ChapterOutline]
    title: str
    seed: int
    version: str
    suffix: str  # of the report's files: empty, or "_" and a named target
