"""What goes into a report, and in which order."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class ChapterOutline:
    """A dataset, an analysis, a comparison or an experiment. Its paths are from results/."""

    key: str  # its place in the config, as in "analyses/homophily"
    title: str
    subtitle: str
    index: str  # the file that lists its exhibits
    intake: str | None  # a dataset's account of what was read
    script: str  # that makes its exhibits
    compared: list[str] = field(default_factory=list)  # a comparison's analyses
    simulated: bool = False  # of a dataset or an analysis
    names_its_ends: bool = True  # false if the reader is left to find the columns of a dataset's links

    @property
    def section(self) -> str:
        return self.key.partition("/")[0]

    @property
    def name(self) -> str:
        return self.key.partition("/")[2]


@dataclass(frozen=True)
class Outline:
    chapters: list[ChapterOutline]
    title: str
    seed: int
    version: str
    suffix: str  # of the report's files: empty, or "_" and a named target
    restricted: bool = False  # whether it may show what is in restricted data
