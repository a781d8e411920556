"""The pairs of a network that meet a condition, in memory that grows with the fewer of those and the others."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array, distinct
from netform.base.errors import SettingError
from netform.base.limits import require_memory
from netform.expressions.syntax import Tree, names_in
from netform.expressions.values import Texts, Values, evaluate, holds
from netform.models.terms.dyads import LISTED
from netform.models.terms.factors import Factor, Factors
from netform.models.terms.names import Variable, kind_of_variable, variable_in_condition
from netform.models.terms.samples import Column, PairValues
from netform.networks.network import Network, key_pairs, no_pairs, pair_keys

_PAIRS_A_BLOCK = 200_000
_BYTES_PER_PAIR = 100  # a rough allowance for a listed pair and the copies made on its way into a sample
_TOO_MANY = (
    "it would visit all {pairs:,} pairs, which `partners` is there to avoid. Select on dyad columns alone, select "
    "agents with `where`, or compare only neighbouring links with `near`."
)


@dataclass(frozen=True)
class SelectedPairs:
    """Among one network's observed pairs."""

    listed: Array  # [pair, 2], in order
    lists_the_selected: bool  # or else the others
    count: int
    others: int
    unknown: int  # the others whose condition is missing

    def as_column(self) -> Column:
        """Missing for the pairs that are not selected."""
        of_listed, default = (1.0, np.nan) if self.lists_the_selected else (np.nan, 1.0)
        return Column(LISTED, np.full(len(self.listed), of_listed), self.listed, default)


@dataclass(frozen=True)
class _Name:
    """What a name in the condition stands for, in one network."""

    column: Column
    at: Callable[[Array], Array]  # its numbers, or the codes of its texts, at some pairs
    levels: list[str] | None  # if it is text

    def as_values(self, numbers: Array) -> Values:
        if self.levels is None:
            return numbers
        return Texts(np.nan_to_num(numbers, nan=-1).astype(int), self.levels)


@dataclass(frozen=True)
class InNetwork:
    """A verdict is 0 for no, NaN if the condition is missing, and any other number for yes."""

    tree: Tree
    names: dict[str, _Name]

    def at(self, pairs: Array) -> Array:
        columns = {text: name.as_values(name.at(pairs)) for text, name in self.names.items()}
        return np.asarray(evaluate(self.tree, columns, len(pairs)).values)

    def of_unlisted_pairs(self) -> float | None:
        """The one verdict on all the pairs that no column lists. None if it depends on their ends."""
        if any(name.column.kind != LISTED or name.column.times for name in self.names.values()):
            return None
        columns = {text: name.as_values(np.array([name.column.default])) for text, name in self.names.items()}
        return float(np.asarray(evaluate(self.tree, columns, rows=1).values)[0])

    def listed_pairs(self, size: int) -> Array:
        lists = [name.column.pairs for name in self.names.values() if name.column.pairs is not None]
        return key_pairs(distinct(pair_keys(np.concatenate([no_pairs(), *lists]), size)), size)


class PairCondition:
    def __init__(self, factors: Factors, tree: Tree, most_visited: int | None = None) -> None:
        self.tree = tree
        self._most_visited = most_visited
        self._factors = factors
        self._variables = {name: variable_in_condition(name, factors.panel.catalogue) for name in names_in(tree)}
        self._levels: dict[tuple[Variable, int], list[str]] = {}

    @property
    def is_lagged(self) -> bool:
        return any(variable and variable.source == "lag" for variable in self._variables.values())

    def in_network(self, network: Network) -> InNetwork:
        return InNetwork(self.tree, {name: self._name(name, network) for name in self._variables})

    def select(self, network: Network) -> SelectedPairs:
        observed = network.observed_pairs()
        if observed == 0:
            return SelectedPairs(no_pairs(), lists_the_selected=False, count=0, others=0, unknown=0)
        condition = self.in_network(network)
        of_unlisted = condition.of_unlisted_pairs()
        if of_unlisted is None:
            if self._most_visited is not None and observed > self._most_visited:
                raise SettingError(("where_pairs",), _TOO_MANY.format(pairs=observed))
            return _by_visiting_all(condition, network)

        pairs = condition.listed_pairs(network.size)
        pairs = pairs[network.observed(pairs)]
        verdicts = condition.at(pairs)
        is_selected = holds(verdicts)
        unlisted = observed - len(pairs)
        unknown = int(np.isnan(verdicts).sum()) + (unlisted if np.isnan(of_unlisted) else 0)
        if holds(np.array(of_unlisted)):
            others = pairs[~is_selected]
            return SelectedPairs(others, False, observed - len(others), len(others), unknown)
        selected = pairs[is_selected]
        return SelectedPairs(selected, True, len(selected), observed - len(selected), unknown)

    def _name(self, name: str, network: Network) -> _Name:
        panel = self._factors.panel
        period = panel.period_of(network)
        variable = self._variables[name]
        if variable is None:
            label = network.group if panel.catalogue.role_of(name) == "group" else str(network.wave)
            return _Name(Column(LISTED, np.empty(0), no_pairs(), 0.0), lambda pairs: np.zeros(len(pairs)), [label])
        column = self._factors.column(Factor(name, variable), network.group, period)
        levels = None
        if kind_of_variable(variable, panel.catalogue).is_text:
            if (variable, period) not in self._levels:
                self._levels[variable, period] = pd.factorize(self._factors.series(variable, period))[1].tolist()
            levels = self._levels[variable, period]
        return _Name(column, PairValues(column, network).at, levels)


def _by_visiting_all(condition: InNetwork, network: Network) -> SelectedPairs:
    """One pass counts, and a second lists whichever are fewer."""
    count = unknown = 0
    for pairs in observed_pairs_in_blocks(network):
        verdicts = condition.at(pairs)
        count += int(holds(verdicts).sum())
        unknown += int(np.isnan(verdicts).sum())
    others = network.observed_pairs() - count
    lists_the_selected = count <= others
    fewer = min(count, others)
    require_memory(_BYTES_PER_PAIR * fewer, f"listing {fewer:,} pairs for `where_pairs`", "Select far fewer, or more.")

    listed = [no_pairs()]
    if fewer:
        for pairs in observed_pairs_in_blocks(network):
            is_selected = holds(condition.at(pairs))
            listed.append(pairs[is_selected == lists_the_selected])
    return SelectedPairs(np.concatenate(listed), lists_the_selected, count, others, unknown)


def observed_pairs_in_blocks(network: Network) -> Iterator[Array]:
    """In order, and with i < j if links are undirected."""
    senders = np.flatnonzero(network.responded).astype(np.int32)
    receivers = np.flatnonzero(network.valid_targets).astype(np.int32)
    step = max(_PAIRS_A_BLOCK // max(len(receivers), 1), 1)
    for start in range(0, len(senders), step):
        own = senders[start : start + step]
        is_pair = own[:, None] != receivers if network.directed else own[:, None] < receivers
        rows, places = np.nonzero(is_pair)
        pairs = np.column_stack([own[rows], receivers[places]])
        yield pairs[network.observed(pairs)] if len(network.unobserved) else pairs
