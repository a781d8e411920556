"""The config's terms, as regressors for each network of a panel."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from netform.base.errors import NetformError
from netform.models.terms.account import Dropped, Selection, Sizes, TermFacts, sizes_of
from netform.models.terms.conditions import NotSelected
from netform.models.terms.expansion import (
    Levels,
    Regressor,
    levels_of,
    name_of_regressor,
    regressors_of,
    require_few_regressors,
    require_usable_values,
    slopes_fixed_at_zero,
)
from netform.models.terms.factors import Factor, Factors
from netform.models.terms.names import Variable, distinct_terms, identity_of, terms_in
from netform.models.terms.pair_conditions import SelectedPairs
from netform.models.terms.reciprocity import is_reverse_link, is_symmetric, observed_both_ways
from netform.models.terms.samples import Column, Sample, product_of, sample_of
from netform.models.terms.subsample import Subsample
from netform.networks.network import Network, Wave, no_pairs, observed_in_both
from netform.networks.panel import Panel


class Regressors:
    """Terms in one wave, or in each of several."""

    def __init__(
        self,
        panel: Panel,
        texts: list[str],
        periods: Sequence[int],
        subsample: Subsample | None = None,
        like: "Regressors | None" = None,
        with_reciprocity: bool = False,
    ) -> None:
        """`like` fixes the levels, so that a counterfactual has the regressors that were fitted.

        `with_reciprocity` is for the models of one wave, in which the reverse link is an outcome too.
        """
        self.panel = panel
        self.periods = periods
        self.subsample = subsample or Subsample(panel)
        self._factors = Factors(panel)
        self._selected_pairs: dict[tuple[str, Wave], SelectedPairs | None] = {}

        terms = distinct_terms(texts, panel.catalogue)
        self.variables = list(dict.fromkeys(variable for term in terms for variable in term))
        self.lagged = self.subsample.is_lagged or any(variable.source == "lag" for variable in self.variables)
        if self.lagged:
            panel.require_ordered_waves()
            if 0 in periods:
                raise NetformError("lag() needs an earlier wave. Leave the first out of `wave` or `waves`.")
        require_usable_values(terms, self._factors, self.subsample, periods)
        self.levels: Levels = levels_of(terms, self._factors, self.subsample, periods, like.levels if like else None)
        self.warnings = slopes_fixed_at_zero(terms, self.levels)

        by_term = {identity_of(term): regressors_of(term, self.levels) for term in terms}
        self._regressors = [regressor for regressors in by_term.values() for regressor in regressors]
        require_few_regressors(len(self._regressors))
        self.names = [name_of_regressor(regressor) for regressor in self._regressors]
        self.expansions: dict[str, list[str]] = {}  # the names of each text's regressors
        for text in texts:
            own = [by_term[identity_of(term)] for term in terms_in(text, panel.catalogue)]
            self.expansions[text] = [name_of_regressor(regressor) for regressors in own for regressor in regressors]

        has_reverse_links = panel.directed and not panel.two_mode
        self._reverse_link = self._find_reverse_link() if with_reciprocity and has_reverse_links else None
        self._check_interactions_with_reverse_link()

    @property
    def period(self) -> int:
        """For the models that take one wave alone."""
        return self.periods[0]

    @property
    def reciprocity(self) -> str | None:
        """The name of the regressor that is D_ji."""
        return self._reverse_link.text if self._reverse_link else None

    @property
    def base_levels(self) -> dict[str, str]:
        return {variable: levels[0] for variable, levels in self.levels.items() if levels}

    @property
    def has_interactions(self) -> bool:
        return any(len(regressor) > 1 for regressor in self._regressors)

    def columns(self, network: Network) -> list[Column]:
        """The regressors in the panel's network of the same group and wave."""
        period = self.panel.period_of(network)
        factors = dict.fromkeys(factor for regressor in self._regressors for factor in regressor)
        of_factor = {factor: self._factors.column(factor, network.group, period) for factor in factors}
        return [self._product(regressor, of_factor) for regressor in self._regressors]

    def sample_of(self, network: Network, columns: list[Column] | None = None) -> Sample:
        """Of one of `networks`, or of one like it with other links. It has the regressors, or else these columns."""
        selected = self.selected_pairs(network)
        own = self.columns(network) if columns is None else columns
        return sample_of(network, own, only=selected.as_column() if selected else None)

    def selected_pairs(self, network: Network) -> SelectedPairs | None:
        key = (network.group, network.wave)
        if key not in self._selected_pairs:
            self._selected_pairs[key] = self.subsample.pairs(network)
        return self._selected_pairs[key]

    def networks(self) -> Iterator[Network]:
        """Among the selected agents. A pair is unobserved if a term needs a link of it that was not observed."""
        for network in self._as_surveyed():
            yield self.subsample.among_agents(self._as_needed(network))

    def select(self) -> Selection:
        as_surveyed = list(self._as_surveyed())
        as_needed = [self._as_needed(network) for network in as_surveyed]
        networks = [self.subsample.among_agents(network) for network in as_needed]
        not_selected = self.subsample.account(as_needed, map(self.selected_pairs, networks))
        samples = [self.sample_of(network) for network in networks]
        sizes = sizes_of(samples)

        waves = [self.panel.waves[period] for period in self.periods]
        facts = TermFacts(waves if len(waves) > 1 else waves[0], self.base_levels)
        dropped = self._dropped(as_surveyed, as_needed, not_selected or NotSelected(), samples, sizes)
        return Selection(samples, sizes, dropped, facts, not_selected)

    def refuse_outdated_definitions(self, changed: Collection[str]) -> None:
        """A counterfactual that changes a column would leave those that are defined from it as they were."""
        for column in [column for variable in self.variables for column in variable.columns if column not in changed]:
            if sources := [source for source in self.panel.made_from.get(column, []) if source in changed]:
                raise NetformError(f"it changes {sources[0]!r}, from which {column!r} is defined. Change that one too.")

    def _as_surveyed(self) -> Iterator[Network]:
        for period in self.periods:
            yield from self.panel.networks(period)

    def _as_needed(self, as_surveyed: Network) -> Network:
        network = observed_both_ways(as_surveyed) if self.reciprocity else as_surveyed
        if not self.lagged:
            return network
        before = self.panel.period_of(network) - 1
        if before in self.panel.periods[network.group]:
            return observed_in_both(network, self.panel.network(network.group, before))
        # The group was not seen last wave, so none of its pairs is usable.
        return replace(network, nonrespondents=np.flatnonzero(network.present), unobserved=no_pairs())

    def _product(self, regressor: Regressor, of_factor: dict[Factor, Column]) -> Column:
        others = [of_factor[factor] for factor in regressor if factor.variable != self._reverse_link]
        if not others:
            return replace(of_factor[regressor[0]], is_reciprocity=True)
        return replace(product_of(others), times_reverse_link=len(others) < len(regressor))

    def _find_reverse_link(self) -> Variable | None:
        """A dyad column that equals D_ji is `reciprocity` by another name. As a plain covariate it would mislead."""
        found = [each for each in self.variables if each.source == "reverse" or self._equals_reverse_link(each)]
        if len(found) > 1:
            raise NetformError(f"{found[1].text!r} and {found[0].text!r} are both the reverse link. Keep one.")
        return found[0] if found else None

    def _equals_reverse_link(self, variable: Variable) -> bool:
        if variable.source != "dyads" or variable.log or variable.text in self.levels:
            return False
        values = self.panel.dyads[variable.column].dropna()
        if not (values.isin([0, 1]).all() and (values == 1).any()):
            return False
        return all(is_reverse_link(self._alone(variable, network), network) for network in self._as_surveyed())

    def _alone(self, variable: Variable, network: Network) -> Column:
        return self._factors.column(Factor(variable.text, variable), network.group, self.panel.period_of(network))

    def _check_interactions_with_reverse_link(self) -> None:
        """What being returned adds to a link is one number for the pair, and so cannot differ between its two arcs."""
        reverse = self._reverse_link
        by_regressor = [[factor.variable for factor in regressor] for regressor in self._regressors]
        interactions = [variables for variables in by_regressor if reverse in variables and len(variables) > 1]
        if reverse is None or not interactions:
            return
        if [reverse] not in by_regressor or any(variables.count(reverse) > 1 for variables in interactions):
            raise NetformError(f"an interaction has {reverse.text!r} once, and needs it as a term of its own too.")
        for variable in dict.fromkeys(variable for variables in interactions for variable in variables):
            if variable == reverse:
                continue
            if not all(is_symmetric(self._alone(variable, network), network) for network in self.networks()):
                raise NetformError(
                    f"{reverse.text!r} interacts only with symmetric terms, and {variable.text!r} is not."
                )

    def _dropped(
        self,
        as_surveyed: list[Network],
        as_needed: list[Network],
        not_selected: NotSelected,
        samples: list[Sample],
        used: Sizes,
    ) -> Dropped:
        """The pairs lost at each step: from all, to those observed, also in reverse, also before, selected and used."""
        present = [int(network.present.sum()) for network in as_surveyed]
        all_pairs = sum(network.all_pairs() for network in as_surveyed)
        observed = sum(network.observed_pairs() for network in as_surveyed)
        also_in_reverse = observed
        if self.reciprocity:
            also_in_reverse = sum(observed_both_ways(network).observed_pairs() for network in as_surveyed)
        also_before = sum(network.observed_pairs() for network in as_needed)
        selected_agents = sum(present) - (not_selected.agents_not_selected or 0)
        return Dropped(
            agents_without_an_observed_dyad=selected_agents - sum(sample.size for sample in samples),
            dyads_unobserved=all_pairs - observed,
            dyads_unobserved_last_wave=also_in_reverse - also_before if self.lagged else None,
            dyads_whose_reverse_is_unobserved=observed - also_in_reverse if self.reciprocity else None,
            dyads_with_a_missing_covariate=also_before - not_selected.dyads - used.dyads,
            links=sum(len(network.links) for network in as_surveyed) - used.links,
        )
