"""An analysis's data, and the one or two models that are fitted to them."""

from dataclasses import dataclass

from netform.base.errors import NetformError
from netform.models.sequential.school import School
from netform.models.sequential.settings import WITH_EFFECTS, WITHOUT_EFFECTS, Sequential
from netform.models.terms.account import Selection
from netform.models.terms.dyads import LINK
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import Sample
from netform.models.terms.subsample import Subsample
from netform.networks.panel import Panel


@dataclass(frozen=True)
class Problem:
    """A *model* is WITHOUT_EFFECTS or WITH_EFFECTS: the paper's Model I or Model II."""

    settings: Sequential
    regressors: Regressors
    selection: Selection

    @property
    def samples(self) -> list[Sample]:
        """The networks that have a pair."""
        return [sample for sample in self.selection.samples if sample.size > 1]

    @property
    def models(self) -> list[str]:
        if self.settings.network_effects:
            return [WITHOUT_EFFECTS, WITH_EFFECTS]
        return [WITHOUT_EFFECTS]

    @property
    def main_model(self) -> str:
        """The one whose posterior is reported as the estimates."""
        return self.models[-1]

    def effects(self, model: str) -> list[str]:
        if model == WITHOUT_EFFECTS:
            return []
        return list(self.settings.network_effects)

    def terms(self, model: str) -> list[str]:
        """The names of θ."""
        return ["intercept", *self.regressors.names, *self.effects(model)]

    def schools(self, model: str) -> list[School]:
        cap = self.settings.max_degree if model == WITH_EFFECTS else None
        return [School(sample, self.effects(model), self.settings.transfers, cap) for sample in self.samples]


def problem_of(settings: Sequential, panel: Panel, like: Regressors | None = None) -> Problem:
    """`like` gives a counterfactual the regressors that were fitted, and the same agents and pairs."""
    subsample = like.subsample if like else Subsample(panel, settings.conditions)
    regressors = Regressors(panel, settings.terms, settings.periods_in(panel.catalogue), subsample, like)
    selection = regressors.select()
    if selection.sizes.dyads == 0:
        raise NetformError("no pair is observed with all its covariates.")
    largest_degree = max(sample.count(LINK).max(initial=0) for sample in selection.samples)
    if settings.max_degree and largest_degree > settings.max_degree:
        raise NetformError(
            f"an agent has {largest_degree} links, which `max_degree: {settings.max_degree}` rules out. Raise it."
        )
    return Problem(settings, regressors, selection)
