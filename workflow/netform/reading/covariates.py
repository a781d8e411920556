"""Node tables and dyad tables: whom each row describes, and the columns as numbers or categories."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.errors import NetformError, suggestion
from netform.base.settings import fold
from netform.networks.panel import stored_name
from netform.reading.cells import values
from netform.reading.cells.answers import listed_cells, read_answers
from netform.reading.cells.columns import numbers_or_categories
from netform.reading.cells.ids import read_ids
from netform.reading.cells.table import Table
from netform.reading.evidence.header import find_ends, settle_header, without_repeated_header
from netform.reading.formats.graphs.graph import Graph
from netform.reading.formats.recognise import read_file
from netform.reading.intake import Tally
from netform.reading.paths import Match, matching_files
from netform.reading.rows import Rows, locate
from netform.reading.settings import CovariateFile, Dyads, File, Nodes, Rule

_ID_NAMES = ("id", "node", "name")  # in order of preference
_TOTAL_NAMES = ("total", "totals", "sum", "grand total")


@dataclass(frozen=True)
class Covariates:
    """One part of a node or dyad table: usually one file."""

    rows: Rows
    table: Table
    columns: dict[str, int]  # the name in the panel, and the place in the table


def read_nodes(file: Nodes, tally: Tally) -> list[Covariates]:
    parts = []
    for table, match in read_tables(file, tally):
        if file.source and file.target:
            # A row describes both ends of a pair, in columns such as land1 and land2.
            of_source = {name: first for name, (first, _) in file.paired.items()}
            of_target = {name: second for name, (_, second) in file.paired.items()}
            parts.append(_one_end_of_pairs(table, match, file, file.source, of_source))
            parts.append(_one_end_of_pairs(table, match, file, file.target, of_target))
        else:
            parts.append(_node_rows(table, match, file, tally))
    tally.read += sum(len(part.rows) for part in parts)
    return parts


def read_dyads(file: Dyads, tally: Tally) -> list[Covariates]:
    parts = [_dyad_rows(table, match, file, tally) for table, match in read_tables(file, tally)]
    tally.read += sum(len(part.rows) for part in parts)
    return parts


def read_tables(file: File, tally: Tally) -> Iterator[tuple[Table, Match]]:
    """Each file that the path stands for, with its header settled."""
    for match in matching_files(file.path):
        content = read_file(match.path, file, tally)
        table = content.nodes if isinstance(content, Graph) else content
        if not table.names:
            raise NetformError(f"{match.path}: the file is empty.")
        yield settle_header(table, file, required=True), match


def _node_rows(table: Table, match: Match, file: Nodes, tally: Tally) -> Covariates:
    used = _group_and_wave_columns(table, file)
    id_column = _find_id_column(table, file, used)
    table = without_repeated_header(table, id_column, tally)
    ids = read_ids(table, id_column)
    if len(table) and ids[-1].as_py().lower() in _TOTAL_NAMES:
        raise table.error(len(table) - 1, "the last row is a total, not a node. Delete it.")
    rows = locate(table, match, file).with_ends(ids)
    return Covariates(rows, table, other_columns(table, [id_column, *used]))


def _find_id_column(table: Table, file: Nodes, used: list[int]) -> int:
    """The one that the config names, or else one with a usual name, or else the first that has no other use."""
    free = list(other_columns(table, used).values())
    if file.id:
        return table.find(file.id)
    for name in _ID_NAMES:
        for index in free:
            if fold(table.names[index]) == name:
                return index
    return free[0] if free else 0


def _one_end_of_pairs(table: Table, match: Match, file: Nodes, id_column: str, headers: dict[str, str]) -> Covariates:
    """`headers` gives this end's column for each covariate."""
    columns = {stored_name(name): table.find(header) for name, header in headers.items()}
    rows = locate(table, match, file)
    ids = read_ids(table, table.find(id_column))
    return Covariates(rows.with_ends(ids), table, columns)


def _dyad_rows(table: Table, match: Match, file: Dyads, tally: Tally) -> Covariates:
    used = _group_and_wave_columns(table, file)
    ends = find_ends(table, file.source, [file.target] if file.target else None, used)
    target_column = ends.targets[0]
    table = without_repeated_header(table, ends.source, tally)
    columns = other_columns(table, [ends.source, target_column, *used])
    if columns and file.columns is not None:
        wanted = table.find_all(file.columns)
        columns = {name: index for name, index in columns.items() if index in wanted}
    sources = read_ids(table, ends.source)
    targets = read_ids(table, target_column)
    return Covariates(locate(table, match, file).with_ends(sources, targets), table, columns)


def _group_and_wave_columns(table: Table, file: File) -> list[int]:
    return [table.find(name) for name in (file.group, file.wave) if name]


def other_columns(table: Table, used: list[int]) -> dict[str, int]:
    """The place of each column that has a name and is not used already, by its name in the panel."""
    columns: dict[str, int] = {}
    for index, name in enumerate(table.names):
        if index in used or not name:
            continue
        if stored_name(name) in columns:
            table.find(name)  # refuses a name that two columns have
        columns[stored_name(name)] = index
    return columns


def typed_columns(parts: list[Covariates], file: CovariateFile, tally: Tally) -> pd.DataFrame:
    """The parts' rows, one after another. A column has one type across all the files."""
    spellings = _spellings(parts)
    _refuse_unknown_columns(file, spellings)
    categorical = {fold(stored_name(name)) for name in file.categorical}
    columns = {}
    for name in _column_names(parts, spellings):
        pieces = [_cells(part, name, _missing_codes(file, name)) for part in parts]
        column = numbers_or_categories(pieces, parts[0].table, name, tally)
        if fold(name) in categorical:
            column = column.map(values.spell, na_action="ignore").astype("str")
        columns[name] = column
    for name, rule in _indicator_rules(file).items():
        columns[name] = _indicator(parts, rule, file, tally)
    row_count = sum(len(part.rows) for part in parts)
    return pd.DataFrame(columns, index=range(row_count))


def _spellings(parts: list[Covariates]) -> dict[str, str]:
    """By a column's folded name, its name in the first part that has it. Files may differ in case and spaces."""
    spellings = {}
    for part in reversed(parts):
        for name in part.columns:
            spellings[fold(name)] = name
    return spellings


def _refuse_unknown_columns(file: CovariateFile, spellings: dict[str, str]) -> None:
    with_missing_codes = list(file.missing) if isinstance(file.missing, dict) else []
    for name in with_missing_codes + file.categorical:
        if fold(stored_name(name)) not in spellings:
            raise NetformError(
                f"{file.path}: no column {name!r} among the covariates. {suggestion(name, spellings.values())}"
            )


def _column_names(parts: list[Covariates], spellings: dict[str, str]) -> list[str]:
    """Those of the first part, then those that later parts add."""
    names = list(parts[0].columns)
    for part in parts[1:]:
        for name in part.columns:
            spelling = spellings[fold(name)]
            if spelling not in names:
                names.append(spelling)
    return names


def _missing_codes(file: CovariateFile, name: str) -> list[str]:
    """The config gives one list for all columns, or a list for each."""
    if isinstance(file.missing, list):
        return file.missing
    for column, codes in file.missing.items():
        if fold(column) == fold(name):
            return codes
    return []


def _cells(part: Covariates, name: str, missing_codes: list[str]) -> pa.Array:
    """Null where a cell has a missing code, and throughout if the part has no such column."""
    index = part.columns.get(name)
    if index is None:
        by_folded_name = {fold(other): place for other, place in part.columns.items()}
        index = by_folded_name.get(fold(name))
    if index is None:
        return pa.nulls(len(part.rows))
    is_missing = listed_cells(part.table, index, missing_codes)
    return pc.if_else(is_missing, None, part.table.columns[index]).combine_chunks()


def _indicator_rules(file: CovariateFile) -> dict[str, Rule]:
    """By the name of the 0/1 column that each makes."""
    rules = {}
    for name, rule in file.indicators.items():
        rules[stored_name(name) if name else "responded"] = rule
    if isinstance(file, Nodes) and file.responded:
        rules["responded"] = file.responded
    return rules


def _indicator(parts: list[Covariates], rule: Rule, file: CovariateFile, tally: Tally) -> pd.Series:
    assert rule.column is not None
    missing_codes = _missing_codes(file, rule.column)
    answers = []
    for part in parts:
        # The name may be one that `paired` gives, which the table itself does not have.
        index = part.columns.get(stored_name(rule.column))
        if not index:
            index = part.table.find(rule.column)
        answers.append(read_answers(part.table, index, rule, missing_codes, tally))
    return pd.Series(np.concatenate(answers))
