"""Config of the meetings model."""

import re
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from netform.base.settings import OneOrMany, Settings, Texts
from netform.models.bayesian import Bayesian
from netform.models.settings import Analysis, Design
from netform.models.terms.vocabulary import Terms, parse_term
from netform.reading.settings import Dataset

MAX_ROUNDS = 20_000


def meeting_term(text: str) -> tuple[str, str | None]:
    """Whether the term applies to pairs that are 'linked', 'unlinked' or 'always'; and its covariate, if any."""
    if wrapped := re.fullmatch(r"(linked|unlinked)\((.+)\)", text):
        return wrapped[1], wrapped[2]
    return ("linked", None) if text == "linked" else ("always", text)


class RoundsPrior(Settings):
    """Uniform. By default, from the fewest rounds that the data allow to four times as many."""

    minimum: int = Field(1, ge=1)
    maximum: int | None = Field(None, ge=1, le=MAX_ROUNDS)


class Abc(Settings):
    simulations: int = Field(100_000, ge=1000, le=10_000_000)
    acceptance: float = Field(0.01, gt=0, lt=1)
    kernel: Literal["smooth", "sharp"] = "smooth"
    distance: Literal["summaries", "hamming"] = "summaries"
    adapt: bool = True


class Regroup(Settings):
    by: str
    within: Texts = Field(default_factory=list)
    list_order: str | None = None
    list_distance: str | None = None

    @model_validator(mode="after")
    def _whole_class_list(self) -> Self:
        if (self.list_order is None) != (self.list_distance is None):
            raise ValueError("`list_order` and `list_distance` go together")
        return self


class Meetings(Bayesian):
    title = "Meetings and preferences"
    module = "netform.models.meetings.estimate"
    exhibits = "netform.models.meetings.exhibits"
    own_tables = ("posterior", "reduced_form", "projections")
    own_figures = ("trace", "utility")
    result_files = ("draws.parquet", "reduced_form.parquet", "projections.parquet", "utility.parquet")
    calibration = "netform.models.meetings.fitted"
    after_sampling = frozenset({"regroup"})

    meeting: Texts = Field(default_factory=list)
    direct: Terms = Field(default_factory=list)
    mutual: Terms | Literal[False] = Field(default_factory=list)
    indirect: Terms | Literal[False] = Field(default_factory=list)
    popularity: Terms | Literal[False] | None = None
    waves: tuple[str, str] | None = None
    rounds: Annotated[int, Field(ge=1, le=MAX_ROUNDS)] | Literal["estimate"] | RoundsPrior = RoundsPrior()
    draws: int = Field(5000, ge=20, le=10_000_000)
    method: Literal["exact", "abc"] = "exact"
    abc: Abc = Abc()
    regroup: Regroup | None = None

    @field_validator("mutual", "indirect", "popularity", mode="before")
    @classmethod
    def _switched_off(cls, terms: object) -> object:
        return False if str(terms).lower() == "false" else terms

    @model_validator(mode="after")
    def _terms_make_sense(self) -> Self:
        if len(set(self.meeting)) < len(self.meeting):
            raise ValueError("`meeting` lists a term twice")
        if any(parse_term(text).function == "lag" for text in self.covariates()):
            raise ValueError("lag() has no place here; the model itself follows the links from round to round")
        return self

    def utility_parts(self) -> dict[str, list[str]]:
        """Without `popularity`, it shares the coefficients of `indirect`."""
        parts = {"direct": self.direct, "mutual": self.mutual, "indirect": self.indirect, "popularity": self.popularity}
        return {part: terms for part, terms in parts.items() if isinstance(terms, list)}

    def meeting_covariates(self) -> list[str]:
        return [covariate for _, covariate in map(meeting_term, self.meeting) if covariate]

    def utility_covariates(self) -> list[str]:
        return [term for terms in self.utility_parts().values() for term in terms]

    def covariates(self) -> list[str]:
        return list(dict.fromkeys(self.meeting_covariates() + self.utility_covariates()))

    def chain_count(self) -> int:
        return self.chains if self.method == "exact" else 0

    def check(self, dataset: Dataset) -> None:
        if not dataset.directed:
            raise ValueError("meetings is for directed networks; set the dataset's `directed: true`")


Estimator = Literal["exact", "exact_unknown_rounds", "exact_estimated_rounds", "abc_hamming", "abc_summaries"]


class Classrooms(Design):
    title = "Meetings and preferences"
    module = "netform.models.meetings.design"
    case_key: ClassVar[str] = "homophily"

    homophily: Annotated[list[Literal["meetings", "preferences", "both", "neither"]], OneOrMany] = Field(
        ["meetings", "preferences"], min_length=1
    )
    classes: int = Field(40, ge=2, le=10_000)
    rounds: int = Field(76, ge=1, le=MAX_ROUNDS)
    link_dependence: bool = False
    prior_sd: PositiveFloat = 1.0
    draws: int = Field(1500, ge=20)
    simulations: int = Field(20_000, ge=1000)
    estimators: Annotated[list[Estimator], OneOrMany] = Field(["exact"], min_length=1)
    replications: int = Field(100, ge=1, le=10_000_000)
    chunk_size: int = Field(10, ge=1)


MODELS: dict[str, type[Analysis]] = {"meetings": Meetings}
DESIGNS: dict[str, type[Design]] = {"classrooms": Classrooms}
