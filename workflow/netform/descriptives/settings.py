"""A dataset's `describe` block."""

from pydantic import Field

from netform.base.settings import Settings, Texts

EXACT_DISTANCE_NODES = 30_000
CENSUS_LINKS = 200_000
CENTRALITY_NODES = 200_000


class Describe(Settings):
    wave: str | None = None
    group: str | None = None
    colour: str | None = None
    mixing: Texts | None = None
    beta: float = Field(0.25, ge=0, lt=1)
    katz_decay: float | None = Field(None, ge=0)
    targets: int = Field(10, ge=1, le=40)
    exact_distances: bool | None = None
    tetrad_census: bool | None = None
    centrality: bool | None = None
