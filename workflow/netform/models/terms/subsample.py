"""The agents and pairs that an analysis selects, and counts of the rest.

Whoever is not selected is treated as absent. Covariates such as last wave's shared friends still come from the whole
network. A condition that is missing selects nothing.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import SettingError
from netform.expressions.syntax import Tree, names_in, parse
from netform.expressions.values import evaluate, holds, values_of
from netform.models.terms.conditions import Conditions, NotSelected
from netform.models.terms.factors import Factors
from netform.models.terms.modes import parts_by_mode
from netform.models.terms.pair_conditions import PairCondition, SelectedPairs
from netform.models.terms.vocabulary import parse_pair_condition
from netform.networks.catalogue import MODES
from netform.networks.network import Network, no_pairs, observed_in_both
from netform.networks.panel import Panel

EVERYONE = Conditions()


class Subsample:
    def __init__(self, panel: Panel, conditions: Conditions = EVERYONE) -> None:
        self.panel = panel
        self.conditions = conditions
        self.pair_condition = None
        if conditions.where_pairs:
            tree = parse_pair_condition(conditions.where_pairs)
            self.pair_condition = PairCondition(Factors(panel), tree, conditions.most_pairs_visited)
        self._verdicts: dict[int, Array] = {}

    @property
    def selects_agents(self) -> bool:
        return self.conditions.where is not None or self.conditions.value is not None

    @property
    def selects(self) -> bool:
        return self.selects_agents or self.pair_condition is not None

    @property
    def is_lagged(self) -> bool:
        return self.pair_condition is not None and self.pair_condition.is_lagged

    def pooled(self) -> "Subsample":
        """Over all the values of `by`."""
        if self.conditions.value is None:
            return self
        return Subsample(self.panel, replace(self.conditions, value=None))

    def agents(self, period: int) -> Array:
        """For each node of the panel, whether it is selected."""
        return holds(self._verdict(period))

    def require_an_agent(self, periods: Collection[int]) -> None:
        is_pooled_fit = self.conditions.value is None
        if not (self.conditions.where and is_pooled_fit and periods):
            return
        is_selected = np.any([self.agents(each) for each in periods], axis=0)
        if not is_selected.any():
            raise SettingError(("where",), "it selects no agent.")
        for mode in MODES if self.panel.two_mode else ():
            if not (is_selected & ~self.of_the_other_mode(mode)).any():
                raise SettingError(("where",), f"it selects no {mode}.")

    def among_agents(self, network: Network) -> Network:
        if not self.selects_agents:
            return network
        others = np.flatnonzero(~holds(self._verdict_in(network)))
        return observed_in_both(network, Network(network.size, no_pairs(), absent=others))

    def pairs(self, network: Network) -> SelectedPairs | None:
        """Among the network's observed pairs. None if there is no such condition."""
        return self.pair_condition.select(network) if self.pair_condition else None

    def keeps(self, network: Network, pairs: Array) -> Array:
        """For each of a few pairs: 1 if it and its ends are selected, 0 if not, and NaN if that is unknown."""
        verdicts = [*self._verdict_in(network)[pairs].T]
        if self.pair_condition:
            verdicts.append(self.pair_condition.in_network(network).at(pairs))
        return _all_of(verdicts)

    def account(self, networks: Iterable[Network], selected: Iterable[SelectedPairs | None]) -> NotSelected | None:
        """`networks` are as observed, and `selected` has what `pairs` gave for each among its selected agents."""
        if not self.selects:
            return None
        counts = NotSelected()
        if self.selects_agents:
            counts = self._agents_not_selected(list(networks))
        if self.pair_condition:
            by_network = [each for each in selected if each]
            if by_network and not any(each.count for each in by_network) and self.conditions.value is None:
                raise SettingError(("where_pairs",), "it selects no observed pair.")
            counts = replace(
                counts,
                dyads_not_selected=sum(each.others for each in by_network),
                dyads_with_a_missing_condition=sum(each.unknown for each in by_network),
            )
        return counts

    def _agents_not_selected(self, networks: list[Network]) -> NotSelected:
        verdicts = np.concatenate([np.empty(0), *(self._verdict_in(each)[each.present] for each in networks)])
        is_selected = holds(verdicts)
        self.require_an_agent({self.panel.period_of(network) for network in networks})
        lost = [network.observed_pairs() - self.among_agents(network).observed_pairs() for network in networks]
        return NotSelected(int((~is_selected).sum()), int(np.isnan(verdicts).sum()), sum(lost))

    def _verdict_in(self, network: Network) -> Array:
        nodes = self.panel.groups[network.group]
        return self._verdict(self.panel.period_of(network))[nodes.start : nodes.stop]

    def _verdict(self, period: int) -> Array:
        """For each node of the panel: 0 for no, NaN if the condition is missing, and any other number for yes."""
        if period not in self._verdicts:
            conditions = self.conditions
            size = len(self.panel.nodes)
            verdict = np.broadcast_to(1.0, size)
            if conditions.where:
                parts = parts_by_mode(parse(conditions.where), self.panel.catalogue)
                verdict = _all_of([self._verdict_on(tree, mode, period) for tree, mode in parts])
            if conditions.by and conditions.value is not None:
                column = as_text(self.panel.node_column(conditions.by, period))
                passes = self.of_the_other_mode(self.panel.catalogue.mode_of(conditions.by))
                verdict = np.where((column == conditions.value) | passes, verdict, 0.0)
            self._verdicts[period] = verdict
        return self._verdicts[period]

    def _verdict_on(self, tree: Tree, mode: str | None, period: int) -> Array:
        columns = {name: values_of(self.panel.node_column(name, period)) for name in names_in(tree)}
        verdict = np.asarray(evaluate(tree, columns, len(self.panel.nodes)).values)
        return np.where(self.of_the_other_mode(mode), 1.0, verdict)

    def of_the_other_mode(self, mode: str | None) -> Array:
        """For each node of the panel. Without a mode, none is."""
        if mode is None:
            return np.zeros(len(self.panel.nodes), bool)
        return self.panel.is_target != (mode == MODES[1])


def _all_of(verdicts: list[Array]) -> Array:
    """As `and` has it: no if any says no, and otherwise missing if any is."""
    return np.select([np.equal(verdicts, 0).any(axis=0), np.isnan(verdicts).any(axis=0)], [0.0, np.nan], 1.0)


def as_text(column: pd.Series) -> pd.Series:
    """The values of `by`, as its results spell them."""
    if not pd.api.types.is_numeric_dtype(column):
        return column
    return column.map({value: f"{value:z.15g}" for value in column.dropna().unique()}).astype("str")
