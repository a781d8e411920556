"""A dataset's `describe` block."""

from pydantic import Field

from netform.base.settings import Settings, Texts

# The sizes up to which each slow statistic is computed without being asked for. They are rules of thumb.
_EXACT_DISTANCE_NODES = 30_000
_CENSUS_LINKS = 200_000
_CENTRALITY_NODES = 200_000


class Describe(Settings):
    wave: str | None = None
    group: str | None = None
    colour: str | None = None
    mixing: Texts | None = None
    beta: float = Field(0.25, ge=0, lt=1)  # the default is that of Graham (2014, Figure 3)
    katz_decay: float | None = Field(None, ge=0)
    targets: int = Field(10, ge=1, le=40)
    exact_distances: bool | None = None
    tetrad_census: bool | None = None
    centrality: bool | None = None

    def wants_exact_distances(self, nodes: int) -> bool:
        if self.exact_distances is None:
            return nodes <= _EXACT_DISTANCE_NODES
        return self.exact_distances

    def wants_tetrad_census(self, links: int) -> bool:
        if self.tetrad_census is None:
            return links <= _CENSUS_LINKS
        return self.tetrad_census

    def wants_centrality(self, nodes: int) -> bool:
        if self.centrality is None:
            return nodes <= _CENTRALITY_NODES
        return self.centrality
