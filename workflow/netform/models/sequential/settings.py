"""Config of the sequential model."""

from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import Field, PositiveFloat, field_validator, model_validator

from netform.base.settings import OneOrMany, Settings
from netform.models.bayesian import Bayesian
from netform.models.settings import Analysis, Design, checked_terms, one_period, require_column
from netform.models.terms.names import possible_names
from netform.models.terms.vocabulary import Terms
from netform.networks.catalogue import Catalogue
from netform.reading.settings import Dataset, Dyads, File, Nodes, Rule

NetworkEffect = Literal["alter_degree", "alter_degree_sq", "distance_2", "distance_3", "own_degree", "own_degree_sq"]
NETWORK_EFFECTS = get_args(NetworkEffect)  # α₁ to α₆ in `choice`, in that order
PAPER_EFFECTS = NETWORK_EFFECTS[:4]  # those of equation 4.7

# The names, in stored files, of the paper's Model I and Model II.
WITHOUT_EFFECTS = "without_network_effects"
WITH_EFFECTS = "with_network_effects"


class Counterfactual(Settings):
    """New values for some covariates: by a rule, from files, or both."""

    set: dict[str, str] = Field(default_factory=dict)
    same: str | None = None
    different: str | None = None
    where: Rule | None = None
    nodes: Nodes | None = None
    dyads: Dyads | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not (self.set or self.nodes or self.dyads):
            raise ValueError("give `set`, `nodes` or `dyads`")
        if any(file and file.define for file in (self.nodes, self.dyads)) or (self.dyads and self.dyads.time):
            raise ValueError("a counterfactual's files hold the new values themselves, and take no `define` or `time`")
        if self.where and not (self.where.column and self.where.is_explicit):
            raise ValueError("`where` needs a node `column`, and its `values` or a `threshold`")
        return self


class Sequential(Bayesian):
    """The model of Christakis et al. (2010), fitted to one wave of undirected networks."""

    title = "Sequential model"
    module = "netform.models.sequential.estimate"
    exhibits = "netform.models.sequential.exhibits"
    own_tables = ("preferences", "posterior", "fit_triads", "fit_degrees", "fit_distances", "link_rates")
    own_figures = ("trace", "predicted_degrees", "predicted_distances")
    result_files = ("draws.parquet", "without_network_effects.parquet", "predictive.parquet", "link_rates.parquet")
    calibration = "netform.models.sequential.fitted"
    after_sampling = frozenset({"counterfactuals", "link_rates_by"})

    terms: Terms = Field(default_factory=list)
    network_effects: Annotated[list[NetworkEffect], OneOrMany] = Field(list(PAPER_EFFECTS))
    max_degree: int | None = Field(None, ge=1)
    wave: str | None = None
    rule: Literal["mutual_consent", "transfers"] = "mutual_consent"
    sampler: Literal["times", "paper"] = "times"
    link_rates_by: str | None = None
    counterfactuals: dict[str, Counterfactual] = Field(default_factory=dict)

    @field_validator("network_effects")
    @classmethod
    def _each_once(cls, effects: list[str]) -> list[str]:
        return list(dict.fromkeys(effects))

    @model_validator(mode="after")
    def _effects_can_be_fitted(self) -> Self:
        if self.max_degree and not self.network_effects:
            raise ValueError("`max_degree` is part of the model with `network_effects`; list one, or leave it out")
        if self.transfers:
            for own, alter in (("own_degree", "alter_degree"), ("own_degree_sq", "alter_degree_sq")):
                if own in self.network_effects and alter in self.network_effects:
                    raise ValueError(
                        f"under `transfers` only the sum of two agents' gains counts, so {own} and {alter} cannot be "
                        "told apart; keep one"
                    )
        return self

    @property
    def transfers(self) -> bool:
        return self.rule == "transfers"

    def check(self, dataset: Dataset) -> None:
        if dataset.directed:
            raise ValueError("sequential is for undirected networks; add a dataset with `directed: false`")
        own_names = {"intercept", "chain", "draw", *PAPER_EFFECTS, *self.network_effects}  # columns of draws.parquet
        taken = own_names & set(self.terms)
        if taken:
            raise ValueError(f"the name {taken.pop()!r} is the model's own; leave it out of `terms`")

    def periods_in(self, catalogue: Catalogue) -> list[int]:
        return one_period(self.wave, catalogue)

    def possible_coefficients(self, catalogue: Catalogue) -> list[str]:
        checked_terms("terms", self.terms, catalogue)
        return ["intercept", *possible_names(self.terms, catalogue), *self.network_effects]

    def _check_names(self, catalogue: Catalogue) -> None:
        """The keys that come into use only after the chains have run are checked here too."""
        super()._check_names(catalogue)
        require_column(("link_rates_by",), self.link_rates_by, catalogue.nodes)
        for name, change in self.counterfactuals.items():
            place = ("counterfactuals", name)
            for column in change.set:
                require_column((*place, "set", column), column, [*catalogue.nodes, *catalogue.dyads], "node or dyad")
            require_column((*place, "same"), change.same, catalogue.nodes)
            require_column((*place, "different"), change.different, catalogue.nodes)
            require_column((*place, "where"), change.where.column if change.where else None, catalogue.nodes)

    def files(self) -> list[File]:
        files: list[File] = []
        for counterfactual in self.counterfactuals.values():
            if counterfactual.nodes:
                files.append(counterfactual.nodes)
            if counterfactual.dyads:
                files.append(counterfactual.dyads)
        return files


class School(Design):
    """A Monte Carlo over simulated schools, with a case for each size in `nodes`."""

    title = "Sequential model"
    module = "netform.models.sequential.design"
    case_key: ClassVar[str] = "nodes"

    nodes: Annotated[list[Annotated[int, Field(ge=10, le=3000)]], OneOrMany] = Field([150], min_length=1)
    prior_sd: PositiveFloat = 1.0
    draws: int = Field(1000, ge=20)
    replications: int = Field(200, ge=1, le=10_000_000)
    chunk_size: int = Field(25, ge=1)


MODELS: dict[str, type[Analysis]] = {"sequential": Sequential}
DESIGNS: dict[str, type[Design]] = {"sequential_school": School}
