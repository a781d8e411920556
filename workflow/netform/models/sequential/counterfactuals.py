"""A panel with some covariates changed, in one wave."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing
from netform.models.sequential.settings import Counterfactual
from netform.networks.panel import Panel, find_column
from netform.reading.cells.values import is_number, spell
from netform.reading.covariates import Covariates, read_dyads, read_nodes, typed_columns
from netform.reading.intake import Tally
from netform.reading.settings import CovariateFile


def _every_pair(panel: Panel, period: int) -> pd.DataFrame:
    pairs = np.concatenate(
        [np.column_stack(np.triu_indices(len(nodes), 1)) + nodes.start for nodes in panel.groups.values()]
    )
    index = pd.MultiIndex.from_arrays(pairs.T, names=["source", "target"])
    listed = panel.dyads[panel.dyads["wave"] == period].drop(columns="wave") if "wave" in panel.dyads else panel.dyads
    listed = listed.set_index(["source", "target"])
    table = listed.reindex(index)
    for name, default in panel.dyad_defaults.items():
        table.loc[~index.isin(listed.index), name] = default
    return table


def _replace_from(table: pd.DataFrame, panel: Panel, parts: list[Covariates], file: CovariateFile) -> None:
    """The file's rows overwrite the columns that it has."""
    known, ends = pd.MultiIndex.from_frame(panel.nodes[["group", "node"]]), []
    for part in parts:
        wanted = [pd.MultiIndex.from_arrays([part.rows.group.to_pylist(), end.to_pylist()]) for end in part.rows.ends]
        if strangers := [node for each in wanted for _, node in each[~each.isin(known)]]:
            raise NetformError(
                f"{part.rows.path}: the dataset has no node {listing(strangers)}. Check the ids and `group`."
            )
        ends.append(np.sort([known.get_indexer(each) for each in wanted], axis=0))
    rows = np.concatenate(ends, axis=1)
    positions = rows[0] if len(rows) == 1 else table.index.get_indexer(pd.MultiIndex.from_arrays(rows))
    if (positions < 0).any() or len(set(positions.tolist())) < len(positions):
        raise NetformError(f"{file.path}: list each node, or pair of two nodes, only once.")
    for name, new in typed_columns(parts, file, Tally()).items():
        _assign(table, find_column(table, str(name), "such"), positions, new)


def _assign(table: pd.DataFrame, column: pd.Series, rows: Array, new: pd.Series) -> None:
    numeric = pd.api.types.is_numeric_dtype(column)
    if numeric and not pd.api.types.is_numeric_dtype(new):
        raise NetformError(f"the new values of {column.name!r} must be numbers.")
    values = column.to_numpy(float if numeric else object, copy=True)
    values[rows] = new.to_numpy() if numeric else new.map(spell, na_action="ignore").to_numpy()
    table[column.name] = pd.Series(values, table.index, float if numeric else "str")


def changed_panel(panel: Panel, period: int, change: Counterfactual) -> Panel:
    nodes, dyads = panel.attributes(period), _every_pair(panel, period)
    ends = [dyads.index.get_level_values(end) for end in ("source", "target")]
    chosen, paired = np.ones(len(nodes), bool), np.ones(len(dyads), bool)
    if (rule := change.where) and rule.column:
        column = find_column(nodes, rule.column, "node")
        listed = column.map(spell).isin(rule.values or ())
        chosen = (
            listed if rule.threshold is None else pd.to_numeric(column, errors="coerce") >= rule.threshold
        ).to_numpy()
        paired = chosen[ends[0]] & chosen[ends[1]]
    for name, alike in ((change.same, True), (change.different, False)):
        if name:
            codes = pd.factorize(find_column(nodes, name, "node"))[0]
            paired &= ((codes[ends[0]] == codes[ends[1]]) == alike) & (codes[ends[0]] >= 0) & (codes[ends[1]] >= 0)
    for name, value in change.set.items():
        column = find_column(
            pd.concat([nodes.iloc[:0], dyads.iloc[:0].reset_index(drop=True)], axis=1), name, "node or dyad"
        )
        table, rows = (dyads, paired) if column.name in dyads else (nodes, chosen)
        if not rows.any() or (table is nodes and (change.same or change.different)):
            raise NetformError(
                f"the rule for {name!r} selects nothing. `same` and `different` select pairs, not nodes."
            )
        _assign(
            table, table[column.name], np.flatnonzero(rows), pd.Series([float(value) if is_number(value) else value])
        )
    if change.nodes:
        _replace_from(nodes, panel, read_nodes(change.nodes, Tally()), change.nodes)
    if change.dyads:
        _replace_from(dyads, panel, read_dyads(change.dyads, Tally()), change.dyads)
    roster = panel.roster[["wave", "node", "responded"]]
    return replace(panel, nodes=panel.nodes[["group", "node"]].join(nodes), dyads=dyads.reset_index(), roster=roster)
