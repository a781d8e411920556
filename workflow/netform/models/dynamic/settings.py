"""Config of the dynamic models."""

from typing import Annotated, ClassVar

from pydantic import Field, PositiveFloat

from netform.models.base import Analysis, Design
from netform.reading.settings import Dataset
from netform.settings import OneOrMany

TERMS = ("state_dependence", "transitivity")


class Dynamic(Analysis):
    def check(self, dataset: Dataset) -> None:
        if dataset.directed:
            raise ValueError(f"{self.model} is for undirected networks; add a dataset with `directed: false`")


class StableNeighborhoodLogit(Dynamic):
    title = "Stable-neighborhood logit"
    module = "netform.models.dynamic.stable_logit"
    extract_file = "stable_dyads.parquet"


class GeometricPanel(Design):
    title = "Geometric panel"
    module = "netform.models.dynamic.design"
    case_key: ClassVar[str] = "degree"

    nodes: int = Field(5000, ge=4, le=10_000_000)
    degree: Annotated[list[PositiveFloat], OneOrMany] = Field([2.0, 3.0, 4.0], min_length=1)
    waves: int = Field(4, ge=4, le=1000)
    state_dependence: float = 1.0
    transitivity: float = 1.0
    turnover: float = Field(0.0, ge=0, le=1)


MODELS: dict[str, type[Analysis]] = {"stable_neighborhood_logit": StableNeighborhoodLogit}
DESIGNS: dict[str, type[Design]] = {"geometric_panel": GeometricPanel}
