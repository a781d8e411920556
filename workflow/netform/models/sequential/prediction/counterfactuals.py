"""The data with some covariates changed: the X′ and C′ of Christakis et al. (2010), equation 2.2."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing
from netform.models.sequential.problem import Problem, problem_of
from netform.models.sequential.settings import Counterfactual
from netform.networks.panel import Panel, find_column
from netform.reading.cells.values import is_number, spell
from netform.reading.covariate_columns import typed_columns
from netform.reading.covariates import Covariates, read_dyads, read_nodes
from netform.reading.intake import Tally
from netform.reading.settings import CovariateFile, Rule

AS_OBSERVED = "as observed"  # the name of the scenario that changes nothing


def scenarios_of(observed: Problem) -> dict[str, Problem]:
    """The analysis's counterfactuals, by name. Each must have the observed pairs, so that it can share their shocks."""
    regressors = observed.regressors
    scenarios = {}
    for name, change in observed.settings.counterfactuals.items():
        try:
            panel, columns = _changed_panel(regressors.panel, regressors.period, change)
            regressors.refuse_outdated_definitions(columns)
            changed = problem_of(observed.settings, panel, like=regressors)
        except NetformError as error:
            raise NetformError(f"counterfactual {name!r}: {error}") from error
        if name == AS_OBSERVED or changed.selection.sizes != observed.selection.sizes:
            raise NetformError(
                f"counterfactual {name!r} must have a name of its own, and leave the same covariates missing."
            )
        scenarios[name] = changed
    return scenarios


def _changed_panel(panel: Panel, period: int, change: Counterfactual) -> tuple[Panel, list[str]]:
    """With the covariates of one wave, changed first by the rule and then by the files; and the columns changed."""
    nodes = panel.attributes(period)
    dyads = _every_pair(panel, period)
    columns = _apply_rule(change, nodes, dyads)
    if change.nodes:
        parts = read_nodes(change.nodes, Tally())
        (rows,) = _nodes_named(panel, parts)
        columns += _apply_file(change.nodes, parts, nodes, rows)
    if change.dyads:
        parts = read_dyads(change.dyads, Tally())
        pairs = pd.MultiIndex.from_arrays(_nodes_named(panel, parts))
        columns += _apply_file(change.dyads, parts, dyads, dyads.index.get_indexer(pairs))
    changed = replace(
        panel,
        nodes=panel.nodes[["group", "node"]].join(nodes),
        dyads=dyads.reset_index(),
        roster=panel.roster[["wave", "node", "responded"]],  # without its attributes, which are now in `nodes`
    )
    return changed, columns


def _every_pair(panel: Panel, period: int) -> pd.DataFrame:
    """The dyad table with a row for each pair in a group, since a rule may change pairs that were not listed."""
    by_group = []
    for nodes in panel.groups.values():
        by_group.append(nodes.start + np.column_stack(np.triu_indices(len(nodes), 1)))
    index = pd.MultiIndex.from_arrays(np.concatenate(by_group).T, names=["source", "target"])

    listed = panel.dyads
    if "wave" in listed:
        listed = listed[listed["wave"] == period].drop(columns="wave")
    listed = listed.set_index(["source", "target"])
    table = listed.reindex(index)
    for name, default in panel.dyad_defaults.items():
        table.loc[~index.isin(listed.index), name] = default
    return table


def _apply_rule(change: Counterfactual, nodes: pd.DataFrame, dyads: pd.DataFrame) -> list[str]:
    """Write the values of `set` in the rows that `where`, `same` and `different` select. Returns those columns."""
    chosen_nodes = _chosen_nodes(change.where, nodes)
    chosen_pairs = _chosen_pairs(change, nodes, dyads, chosen_nodes)
    all_columns = pd.concat([nodes.head(0), dyads.head(0).reset_index(drop=True)], axis=1)
    for name, text in change.set.items():
        column = find_column(all_columns, name, "node or dyad").name
        is_of_pairs = column in dyads
        table = dyads if is_of_pairs else nodes
        chosen = chosen_pairs if is_of_pairs else chosen_nodes
        if not chosen.any() or ((change.same or change.different) and not is_of_pairs):
            raise NetformError(
                f"the rule for {name!r} selects nothing. `same` and `different` select pairs, not nodes."
            )
        value = float(text) if is_number(text) else text
        _assign(table, table[column], np.flatnonzero(chosen), pd.Series([value]))
    return [str(find_column(all_columns, name, "node or dyad").name) for name in change.set]


def _chosen_nodes(rule: Rule | None, nodes: pd.DataFrame) -> Array:
    if rule is None or not rule.column:
        return np.ones(len(nodes), bool)
    column = find_column(nodes, rule.column, "node")
    if rule.threshold is not None:
        return (pd.to_numeric(column, errors="coerce") >= rule.threshold).to_numpy()
    return column.map(spell).isin(rule.values or ()).to_numpy()


def _chosen_pairs(change: Counterfactual, nodes: pd.DataFrame, dyads: pd.DataFrame, chosen_nodes: Array) -> Array:
    """Both ends must be chosen. A pair with a missing value is neither the same nor different."""
    sources = dyads.index.get_level_values("source")
    targets = dyads.index.get_level_values("target")

    def codes_at_ends(name: str) -> tuple[Array, Array]:
        codes, _ = pd.factorize(find_column(nodes, name, "node"))  # −1 if missing
        return codes[sources], codes[targets]

    chosen = chosen_nodes[sources] & chosen_nodes[targets]
    if change.same:
        one, other = codes_at_ends(change.same)
        chosen &= (one == other) & (one >= 0) & (other >= 0)
    if change.different:
        one, other = codes_at_ends(change.different)
        chosen &= (one != other) & (one >= 0) & (other >= 0)
    return chosen


def _nodes_named(panel: Panel, parts: list[Covariates]) -> Array:
    """[end, row]: the number of the node in each row of a node file, or those of a dyad file's two, the lower first."""
    known = pd.MultiIndex.from_frame(panel.nodes[["group", "node"]])
    by_part = []
    for part in parts:
        numbers = []
        strangers: list[str] = []
        for ids in part.rows.ends:
            named = pd.MultiIndex.from_arrays([part.rows.group.to_pylist(), ids.to_pylist()], names=known.names)
            numbers.append(known.get_indexer(named))
            strangers.extend(named[~named.isin(known)].get_level_values("node"))
        if strangers:
            raise NetformError(
                f"{part.rows.path}: the dataset has no node {listing(strangers)}. Check the ids and `group`."
            )
        by_part.append(np.sort(numbers, axis=0))
    return np.concatenate(by_part, axis=1)


def _apply_file(file: CovariateFile, parts: list[Covariates], table: pd.DataFrame, rows: Array) -> list[str]:
    """The file's rows overwrite these rows of the table, of which −1 is none. Returns the columns that it has."""
    if (rows < 0).any() or len(np.unique(rows)) < len(rows):
        raise NetformError(f"{file.path}: list each node, or pair of two nodes, only once.")
    columns = []
    for name, new in typed_columns(parts, file, Tally()).items():
        column = find_column(table, str(name), "such")
        _assign(table, column, rows, new)
        columns.append(str(column.name))
    return columns


def _assign(table: pd.DataFrame, column: pd.Series, rows: Array, new: pd.Series) -> None:
    """`new` has a value for each row, or one for all. A column of numbers stays so, as does one of text."""
    if pd.api.types.is_numeric_dtype(column):
        if not pd.api.types.is_numeric_dtype(new):
            raise NetformError(f"the new values of {column.name!r} must be numbers.")
        values = column.to_numpy(float, copy=True)
        values[rows] = new.to_numpy()
        table[column.name] = pd.Series(values, table.index, dtype=float)
    else:
        values = column.to_numpy(object, copy=True)
        values[rows] = new.map(spell, na_action="ignore").to_numpy()
        table[column.name] = pd.Series(values, table.index, dtype="str")
