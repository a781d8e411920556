"""Config of the degree-heterogeneity models."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from netform.models.base import Analysis, Design
from netform.models.vocabulary import SomeTerms, parse_term
from netform.reading.settings import Dataset
from netform.settings import OneOrMany


class CrossSection(Analysis):
    terms: SomeTerms
    wave: str | None = None

    def check(self, dataset: Dataset) -> None:
        for term in map(parse_term, self.terms):
            if term.function in ("ego", "alter") and not dataset.directed:
                raise ValueError(
                    f"{term.text!r} needs a directed dataset; in an undirected one, use sum({term.column})"
                )


class TetradLogit(CrossSection):
    title = "Tetrad logit"
    module = "netform.models.heterogeneity.tetrad_logit"
    extract_file = "tetrads.parquet"

    max_stored_terms: int = Field(1_000_000, ge=0)


class DegreeHeterogeneity(Design):
    title = "Degree heterogeneity"
    module = "netform.models.heterogeneity.design"
    case_key: ClassVar[str] = "cases"

    nodes: int = Field(200, ge=4, le=3000)
    cases: Annotated[list[Literal["B.1", "B.2", "B.3", "B.4"]], OneOrMany] = Field(
        ["B.1", "B.2", "B.3", "B.4"], min_length=1
    )


MODELS: dict[str, type[Analysis]] = {"tetrad_logit": TetradLogit}
DESIGNS: dict[str, type[Design]] = {"degree_heterogeneity": DegreeHeterogeneity}
