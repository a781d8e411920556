"""The share of pairs that link, by the types of their two ends (Christakis et al. 2010, section 6.4 and Table 7)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.models.fitting.posterior import spread_of
from netform.models.sequential.prediction.counterfactuals import AS_OBSERVED
from netform.models.sequential.prediction.simulations import Networks
from netform.models.sequential.problem import Problem
from netform.models.sequential.school import School
from netform.networks.network import pair_keys
from netform.networks.panel import find_column
from netform.reading.cells.values import spell

_MOST_TYPES = 7  # our limit; they make 28 types of pair


@dataclass(frozen=True)
class AgentTypes:
    """The values of `link_rates_by`. They are the observed ones, even in a counterfactual that changes that column."""

    names: list[str]
    codes: list[Array]  # [school][agent]: a place in `names`, or −1 if the value is missing

    @property
    def pair_types(self) -> list[tuple[int, int]]:
        """Each as two codes, the lower first. With one type of agent there are none, since all pairs are alike."""
        if len(self.names) == 1:
            return []
        return list(combinations_with_replacement(range(len(self.names)), 2))


def agent_types(problem: Problem) -> AgentTypes:
    panel = problem.regressors.panel
    name = problem.settings.link_rates_by
    if name:
        column = find_column(panel.attributes(problem.regressors.period), name, "node")
    else:
        column = pd.Series(0, panel.nodes.index)
    codes, values = pd.factorize(column, sort=True)
    if not 1 <= len(values) <= _MOST_TYPES:
        raise NetformError(
            f"`link_rates_by` needs a column with 1 to {_MOST_TYPES} values, and {name!r} has {len(values)}."
        )
    by_school = []
    for sample in problem.samples:
        first_node = panel.groups[sample.group].start
        by_school.append(codes[first_node + sample.nodes])
    return AgentTypes([spell(value) for value in values], by_school)


def link_rates(schools: Sequence[School], types: AgentTypes, by_scenario: Mapping[str, list[Networks]]) -> pd.DataFrame:
    """A row for each scenario and type of pair. A `change` is from the same simulation with the observed covariates."""
    names = [f"{types.names[lower]} with {types.names[higher]}" for lower, higher in types.pair_types]
    pairs = _count_by_type(types, [school.observed_pairs() for school in schools])
    links = _count_by_type(types, [school.links for school in schools])
    per_pair = 1 / np.where(pairs > 0, pairs, np.nan)
    labels = pd.DataFrame({"pair_type": [*names, "all"], "pairs": pairs, "observed": links * per_pair})

    rates = {}  # [scenario][simulation, type of pair]
    for scenario, simulations in by_scenario.items():
        simulated_links = np.array([_count_by_type(types, networks) for networks in simulations])
        rates[scenario] = simulated_links * per_pair

    tables = []
    for scenario, own in rates.items():
        changes = spread_of(own - rates[AS_OBSERVED])
        change_columns = {f"change_{name}": values for name, values in changes.items()}
        tables.append(labels.assign(scenario=scenario, **spread_of(own), **change_columns))
    return pd.concat(tables, ignore_index=True)


def _count_by_type(types: AgentTypes, pairs_by_school: Sequence[Array]) -> Array:
    """How many of these pairs are of each type; and last, how many there are in all, with those of unknown type."""
    ends = np.concatenate([codes[pairs] for codes, pairs in zip(types.codes, pairs_by_school, strict=True)])
    ends.sort(axis=1)  # [pair]: the lower code, and the higher
    known = ends[ends[:, 0] >= 0]
    kinds = len(types.names)
    table = np.bincount(pair_keys(known, kinds), minlength=kinds**2).reshape(kinds, kinds)
    counts = [table[lower, higher] for lower, higher in types.pair_types]
    return np.array([*counts, len(ends)])
