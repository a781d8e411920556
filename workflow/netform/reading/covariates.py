"""Node tables and dyad tables: their rows, and their columns as numbers or categories."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.errors import NetformError, listing, suggestion
from netform.base.settings import fold
from netform.networks.panel import stored_name
from netform.reading.cells import values
from netform.reading.cells.headers import find_ends, settle_header
from netform.reading.cells.table import Table
from netform.reading.formats.graphs import Graph
from netform.reading.formats.recognise import read_file
from netform.reading.intake import Tally
from netform.reading.paths import Match, matching_files
from netform.reading.rows import Rows, locate, without_repeated_header
from netform.reading.settings import CovariateFile, Dyads, File, Nodes

_ID_NAMES = ("id", "node", "name")


@dataclass(frozen=True)
class Covariates:
    rows: Rows
    table: Table
    columns: dict[str, int]  # the name in the panel, and the place in the table


def read_tables(file: File, tally: Tally) -> Iterator[tuple[Table, Match]]:
    for match in matching_files(file.path):
        content = read_file(match.path, file, tally)
        table = content.nodes if isinstance(content, Graph) else content
        if not table.names:
            raise NetformError(f"{match.path}: the file is empty.")
        yield settle_header(table, file, required=True), match


def other_columns(table: Table, used: list[int], file: CovariateFile | None = None) -> dict[str, int]:
    used = used + [table.find(name) for name in ((file.group, file.wave) if file else ()) if name]
    columns: dict[str, int] = {}
    for index, name in enumerate(table.names):
        if index not in used and name:
            if stored_name(name) in columns:
                table.find(name)
            columns[stored_name(name)] = index
    return columns


def read_nodes(file: Nodes, tally: Tally) -> list[Covariates]:
    parts = []
    for table, match in read_tables(file, tally):
        if file.source and file.target:
            for side, end in enumerate((file.source, file.target)):
                columns = {stored_name(name): table.find(pair[side]) for name, pair in file.paired.items()}
                parts.append(
                    Covariates(
                        Rows(table.path, *locate(table, match, file), [values.ids(table, table.find(end))]),
                        table,
                        columns,
                    )
                )
            tally.read += 2 * len(table)
            continue
        free = list(other_columns(table, [], file).values()) or [0]
        usual = [index for name in _ID_NAMES for index in free if fold(table.names[index]) == name]
        index = table.find(file.id) if file.id else (usual or free)[0]
        table = without_repeated_header(table, index, tally)
        nodes = values.ids(table, index)
        if len(table) and nodes[-1].as_py().lower() in ("total", "totals", "sum", "grand total"):
            raise table.error(len(table) - 1, "the last row is a total, not a node. Delete it.")
        tally.read += len(table)
        parts.append(
            Covariates(
                Rows(table.path, *locate(table, match, file), [nodes]), table, other_columns(table, [index], file)
            )
        )
    return parts


def read_dyads(file: Dyads, tally: Tally) -> list[Covariates]:
    parts = []
    for table, match in read_tables(file, tally):
        used = [table.find(name) for name in (file.group, file.wave) if name]
        source, (target, *_) = find_ends(table, file.source, [file.target] if file.target else None, used)
        table = without_repeated_header(table, source, tally)
        columns = other_columns(table, [source, target], file)
        if file.columns is not None:
            columns = {name: index for name, index in columns.items() if index in table.find_all(file.columns)}
        tally.read += len(table)
        ends = [values.ids(table, source), values.ids(table, target)]
        parts.append(Covariates(Rows(table.path, *locate(table, match, file), ends), table, columns))
    return parts


def typed_columns(parts: list[Covariates], file: CovariateFile, tally: Tally) -> pd.DataFrame:
    """The parts' rows, one after another. A column has one type across all the files."""
    names = {fold(name): name for part in reversed(parts) for name in part.columns}
    for name in [*(file.missing if isinstance(file.missing, dict) else ()), *file.categorical]:
        if fold(stored_name(name)) not in names:
            raise NetformError(
                f"{file.path}: no column {name!r} among the covariates. {suggestion(name, names.values())}"
            )
    ordered = dict.fromkeys(
        name if name in parts[0].columns else names[fold(name)] for part in parts for name in part.columns
    )
    columns = {name: _column(parts, name, _missing(file, name), tally) for name in ordered}
    for name in columns:
        if fold(name) in map(fold, map(stored_name, file.categorical)):
            columns[name] = columns[name].map(values.spell, na_action="ignore").astype("str")
    rules = dict(file.indicators)
    if isinstance(file, Nodes) and file.responded:
        rules[""] = file.responded
    for name, rule in rules.items():
        answers = []
        for part in parts:
            assert rule.column is not None
            index = part.columns.get(stored_name(rule.column)) or part.table.find(rule.column)
            answers.append(values.answers(part.table, index, rule, _missing(file, rule.column)))
            if warning := values.unused_values(part.table, index, rule):
                tally.warn(warning)
        columns[stored_name(name) or "responded"] = pd.Series(np.concatenate(answers))
    return pd.DataFrame(columns, index=range(sum(len(part.rows) for part in parts)))


def _missing(file: CovariateFile, name: str) -> list[str]:
    if isinstance(file.missing, list):
        return file.missing
    return next((codes for column, codes in file.missing.items() if fold(column) == fold(name)), [])


def _column(parts: list[Covariates], name: str, missing: list[str], tally: Tally) -> pd.Series:
    pieces = []
    for part in parts:
        by_fold = {fold(other): index for other, index in part.columns.items()}
        index = part.columns.get(name, by_fold.get(fold(name)))
        if index is None:
            pieces.append(pa.nulls(len(part.rows)))
            continue
        column = part.table.columns[index]
        pieces.append(pc.if_else(values.listed_cells(part.table, index, missing), None, column).combine_chunks())
    if all(pa.types.is_integer(p.type) or pa.types.is_floating(p.type) or pa.types.is_boolean(p.type) for p in pieces):
        whole = all(pa.types.is_integer(piece.type) and not piece.null_count for piece in pieces)
        return pa.concat_arrays(
            [piece.cast(pa.int64() if whole else pa.float64(), safe=False) for piece in pieces]
        ).to_pandas()
    coded = values.texts(pa.chunked_array([values.texts(pa.chunked_array([p])).dictionary_decode() for p in pieces]))
    return _from_text(coded, parts[0].table, name, tally)


def _from_text(coded: pa.DictionaryArray, table: Table, name: str, tally: Tally) -> pd.Series:
    labels = coded.dictionary
    words = labels.to_pandas()
    numbers, ambiguous = values.numbers(table, labels)
    blank = words.str.lower().isin(values.NUMERIC_BLANKS).to_numpy()
    truth = words.str.lower().map({"true": 1.0, "false": 0.0}).to_numpy(float)
    numbers = np.where(np.isnan(numbers), truth, numbers)
    numeric = np.isfinite(numbers)
    # Leading zeros and very long digit strings mark codes, which numbers would merge.
    codes = words.str.fullmatch(r"0\d+|\d{16,}").any()
    where = f"{table.path}: column {name!r}"
    if ambiguous.any():
        tally.warn(f"{where} is kept as text: {words[ambiguous].iloc[0]!r} {values.AMBIGUOUS_NUMBER}")
    elif (numeric | blank).all() and not codes and (numeric.any() or (words == "").all()):
        column = values.spread(coded, numbers)
        whole = not blank.any() and (numbers % 1 == 0).all() and (np.abs(numbers) < 2**53).all()
        return pd.Series(column.astype(np.int64) if whole else column)
    elif not codes and values.spread(coded, numeric).mean() > 0.5:
        tally.warn(f"{where} is kept as text because of {listing(words[~numeric & ~blank])}. Are those `missing`?")
    elif (doubtful := blank & (words != "")).any():
        tally.warn(
            f"{where} has {listing(words[doubtful])} as a category. If it means no answer, list it under `missing`."
        )
    if alike := values.lookalikes(words):
        tally.warn(f"{where} has different categories that look alike: {listing(alike)}.")
    return pc.if_else(pc.equal(labels, ""), None, labels).take(coded.indices).to_pandas()


def merge_duplicates(
    frame: pd.DataFrame, keys: list[str], path: str, describe: Callable[[pd.Series], str], tally: Tally
) -> pd.DataFrame:
    """One row for each key, sorted. Rows may repeat if they do not contradict each other."""
    repeated = frame.duplicated(keys, keep=False)
    if not repeated.any():
        return frame.sort_values(keys, ignore_index=True)
    groups = frame[repeated].groupby(keys)
    conflicts = groups.nunique() > 1
    if conflicts.to_numpy().any():
        found = conflicts.index[conflicts.any(axis=1)].to_frame()
        shown = listing([*(describe(row) for _, row in found.head(8).iterrows()), *[""] * (len(found) - 8)])
        remedy = (
            "keep one row for each" if "node" in keys else "keep one row for each pair, or choose the `columns` to read"
        )
        raise NetformError(
            f"{path}: the rows for {shown} disagree on {listing(conflicts.columns[conflicts.any()])}. "
            f"Set `group` or `wave` if they belong to different ones, or {remedy}."
        )
    merged = pd.concat([frame[~repeated], groups.first().reset_index()])
    tally.drop("duplicate", len(frame) - len(merged))
    return merged.sort_values(keys, ignore_index=True)
