"""Config of the static game."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, NonNegativeInt, model_validator

from netform.base.settings import Name, OneOrMany
from netform.models.settings import Analysis, Design
from netform.reading.settings import Dataset

SIGNIFICANCE = 0.05  # at which a value of (α, γ) is rejected


class StaticGame(Analysis):
    title = "Static game"
    module = "netform.models.static_game.estimate"
    exhibits = "netform.models.static_game.exhibits"
    own_tables = ("triad_bounds", "density_bounds")
    own_figures = ("identified_set",)
    result_files = ("region.parquet", "identified_set.parquet", "bounds.parquet", "density_bounds.parquet")

    dataset: Name | None = None
    wave: str | None = None
    counts: tuple[NonNegativeInt, NonNegativeInt, NonNegativeInt, NonNegativeInt] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.dataset is None) == (self.counts is None):
            raise ValueError(
                "give a `dataset` of small groups, or the `counts` of three-agent networks with 0 to 3 links"
            )
        return self

    def check(self, dataset: Dataset) -> None:
        if dataset.directed:
            raise ValueError("static_game is for undirected networks; add a dataset with `directed: false`")


class SmallNetworks(Design):
    """The defaults are only an example: the survey gives no numbers for this game."""

    title = "Static game"
    module = "netform.models.static_game.design"
    case_key: ClassVar[str] = "equilibrium"

    networks: int = Field(500, ge=1, le=10_000_000)
    alpha: float = -0.5
    gamma: float = Field(1.2, ge=0)
    equilibrium: Annotated[list[Literal["least", "greatest", "either"]], OneOrMany] = Field(
        ["least", "greatest", "either"], min_length=1
    )


MODELS: dict[str, type[Analysis]] = {"static_game": StaticGame}
DESIGNS: dict[str, type[Design]] = {"static_game": SmallNetworks}
