"""Terms to regressors. A categorical variable becomes indicators, against its commonest level in the sample.

The base of `wave` is the first one.
"""

import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, listing
from netform.base.limits import MAX_LEVELS, MAX_TERMS
from netform.expressions.syntax import Call, Name, Number, Tree
from netform.models.terms.factors import ABSURD, Factor, Factors
from netform.models.terms.modes import MODE_OF_FUNCTION
from netform.models.terms.names import Term, Variable, identity_of, kind_of_variable, name_of, not_numbers
from netform.models.terms.pair_conditions import PairCondition
from netform.models.terms.places import pairs_in_one_place
from netform.models.terms.subsample import Subsample
from netform.models.terms.vocabulary import GREAT_CIRCLE

Regressor = tuple[Factor, ...]  # their product
Levels = dict[str, list[str]]  # by a categorical variable's text; the base comes first


def name_of_regressor(regressor: Regressor) -> str:
    return ":".join(factor.name for factor in regressor)


def levels_of(
    terms: Sequence[Term], factors: Factors, subsample: Subsample, periods: Sequence[int], fitted: Levels | None = None
) -> Levels:
    """Those that were `fitted` stay as they are. The fits by value all have the levels of the pooled one."""
    levels = {}
    for variable in dict.fromkeys(itertools.chain(*terms)):
        if not kind_of_variable(variable, factors.panel.catalogue).is_text:
            continue
        if variable.source == "wave":
            levels[variable.text] = [str(factors.panel.waves[period]) for period in periods]
            continue
        pooled = subsample.pooled()
        counts = pd.concat([_selected(variable, factors, pooled, period) for period in periods]).value_counts()
        counts = counts.sort_index()
        _require_categories(variable, counts.index)
        levels[variable.text] = fitted[variable.text] if fitted else _commonest_first(counts)
        if unknown := counts.index.difference(levels[variable.text]).tolist():
            raise NetformError(f"term {variable.text!r}: no coefficient was fitted for {listing(unknown)}.")
    return levels


def regressors_of(term: Term, levels: Mapping[str, list[str]]) -> list[Regressor]:
    by_variable = [_factors_of(variable, levels.get(variable.text)) for variable in term]
    require_few_regressors(math.prod(map(len, by_variable)))
    return list(itertools.product(*by_variable))


def slopes_fixed_at_zero(terms: Sequence[Term], levels: Levels) -> list[str]:
    """Warnings. R and patsy would give `ego(job):km` a slope for every job if `km` is no term, and netform does not."""
    fitted = {identity_of(term) for term in terms}
    warnings = []
    for term in terms:
        for variable in term:
            rest = tuple(other for other in term if other != variable)
            if not rest or len(levels.get(variable.text, [])) < 2 or identity_of(rest) in fitted:
                continue
            functions = [other.function for other in rest]
            is_an_agents_own = functions == ["sum"] or set(functions) in ({"ego"}, {"alter"})  # its effect absorbs it
            if not is_an_agents_own:
                warnings.append(
                    f"{name_of(term)} has no coefficient at the base level of {variable.text}, and {name_of(rest)} "
                    "is no term, so it is taken to have no effect there. To fit that too, write * in the place of :."
                )
    return warnings


def require_few_regressors(count: int) -> None:
    if count > MAX_TERMS:
        raise NetformError(f"the terms expand to {count:,} regressors, and the limit is {MAX_TERMS}.")


def require_usable_values(
    terms: Sequence[Term], factors: Factors, subsample: Subsample, periods: Sequence[int]
) -> None:
    """Among the agents and pairs that are selected."""
    for variable in dict.fromkeys(itertools.chain(*terms)):
        is_plain_number = variable.source in ("nodes", "dyads") and variable.function != "same"
        if is_plain_number and not kind_of_variable(variable, factors.panel.catalogue).is_text:
            _refuse_absurd_values(variable, factors, subsample, periods)
        if not variable.log:
            continue
        if count := sum(_not_positive(variable, factors, subsample, period) for period in periods):
            key = "where" if variable.source == "nodes" and variable.function != GREAT_CIRCLE else "where_pairs"
            raise NetformError(
                f"term {variable.text!r}: {count:,} values are zero or negative, and have no logarithm. "
                f"`define` a column without them, or leave them out with `{key}`."
            )


def _refuse_absurd_values(variable: Variable, factors: Factors, subsample: Subsample, periods: Sequence[int]) -> None:
    for period in periods:
        if not (np.abs(factors.series(variable, period).to_numpy()) > ABSURD).any():
            continue
        values = _selected(variable, factors, subsample, period)
        absurd = values[values.abs() > ABSURD]
        if len(absurd):
            raise NetformError(
                f"term {variable.text!r}: the value {absurd.iloc[0]} is infinite or absurd. List it as `missing`."
            )


def _factors_of(variable: Variable, levels: list[str] | None) -> list[Factor]:
    if levels is None:
        return [Factor(variable.text, variable)]
    if len(levels) < 2:  # it stays as a constant, so that the table can say that it does not vary
        return [Factor(variable.text, variable, level=levels[0] if levels else "")]
    return [Factor(f"{variable.text}[{level}]", variable, level) for level in levels[1:]]


def _selected(variable: Variable, factors: Factors, subsample: Subsample, period: int) -> pd.Series:
    """A node or dyad column's values in one wave, for the agents or pairs that are selected."""
    column = factors.series(variable, period)
    panel = subsample.panel
    if variable.source == "nodes":
        if panel.two_mode:
            is_unused = subsample.of_the_other_mode(MODE_OF_FUNCTION.get(str(variable.function)))
            return column[subsample.agents(period) & ~is_unused]
        return column[subsample.agents(period)] if subsample.selects_agents else column
    if not subsample.selects:
        return column[factors.panel.dyads["wave"] == period] if "wave" in factors.panel.dyads else column
    chosen = []
    for group in panel.groups:
        rows, pairs = factors.listed(group, period)
        chosen.append(rows[subsample.keeps(panel.network(group, period), pairs) == 1])
    return column.iloc[np.concatenate(chosen)]


def _require_categories(variable: Variable, levels: pd.Index) -> None:
    """Refuse a column of text that was probably meant to hold numbers."""
    is_number = pd.to_numeric(levels.str.replace(",", "."), errors="coerce").notna()
    mostly_numbers = len(levels) / 2 < is_number.sum() < len(levels)
    if mostly_numbers or len(levels) > MAX_LEVELS:
        raise not_numbers(variable, levels.tolist())


def _commonest_first(counts: pd.Series) -> list[str]:
    if counts.empty:
        return []
    commonest = counts.idxmax()
    return [commonest, *counts.index.drop(commonest)]


def _not_positive(variable: Variable, factors: Factors, subsample: Subsample, period: int) -> int:
    panel = factors.panel
    if variable.function == GREAT_CIRCLE:
        return pairs_in_one_place(variable.columns, subsample, period)
    if variable.source != "dyads":
        return int((_selected(variable, factors, subsample, period) <= 0).sum())
    if not ((panel.dyads[variable.column] <= 0).any() or panel.dyad_defaults.get(variable.column, 1) <= 0):
        return 0

    offends: Tree = Call("<=", (Name(variable.column), Number(0)))
    if subsample.pair_condition:
        offends = Call("and", (subsample.pair_condition.tree, offends))
    condition = PairCondition(factors, offends, subsample.conditions.most_pairs_visited)
    return sum(condition.select(subsample.among_agents(network)).count for network in panel.networks(period))
