"""Config of the analyses that hold degrees fixed."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeInt

from netform.base.settings import Name, OneOrMany
from netform.models.settings import Analysis, Design, Selective, one_period
from netform.networks.catalogue import Catalogue
from netform.reading.settings import Dataset, File

Statistic = Literal[
    "transitivity",
    "triangles",
    "assortativity",
    "components",
    "giant_share",
    "mean_distance",
    "harmonic_distance",
    "diameter",
]
Sampler = Literal["importance", "swaps"]


class GivenDegrees(Analysis):
    """What the two analyses share."""

    exhibits = "netform.models.degrees.exhibits"
    own_tables = ("given_degrees",)
    own_figures = ("null_distribution",)
    is_random = True

    statistics: Annotated[list[Statistic], OneOrMany] = Field(["transitivity"], min_length=1)
    draws: int = Field(1000, ge=19, le=10_000_000)  # with 19, a one-sided p-value can just reach 5%
    sampler: Literal["auto", "importance", "swaps"] = "auto"


class DegreeTest(GivenDegrees, Selective):
    title = "Test against the degrees"
    module = "netform.models.degrees.degree_test"
    result_files = ("tests.parquet", "group_tests.parquet", "draws.parquet")

    wave: str | None = None
    alternative: Literal["two_sided", "greater", "less"] = "two_sided"

    def check(self, dataset: Dataset) -> None:
        if dataset.directed:
            raise ValueError("degree_test is for undirected networks; add a dataset with `directed: false`")

    def periods_in(self, catalogue: Catalogue) -> list[int]:
        return one_period(self.wave, catalogue)


class DegreeFile(File):
    """A table with a row for each agent."""

    column: str

    def named_columns(self) -> list[str]:
        return [self.column]


class DegreeRange(GivenDegrees):
    title = "Range given the degrees"
    module = "netform.models.degrees.degree_range"
    result_files = ("ranges.parquet", "draws.parquet")

    dataset: Name | None = None
    degrees: list[NonNegativeInt] | DegreeFile

    def check(self, dataset: Dataset) -> None:
        raise ValueError("degree_range reads `degrees`, not a dataset; for an observed network use degree_test")

    def files(self) -> list[File]:
        return [self.degrees] if isinstance(self.degrees, DegreeFile) else []


MODELS: dict[str, type[Analysis]] = {"degree_test": DegreeTest, "degree_range": DegreeRange}
DESIGNS: dict[str, type[Design]] = {}
