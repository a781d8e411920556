"""Stata files. A column of categories has its value labels as cells, and keeps its codes beside them."""

import io
import warnings
from dataclasses import replace

import pandas as pd
import pyarrow as pa

from netform.base.errors import listing
from netform.reading.cells.table import Table, from_arrow
from netform.reading.cells.values import spell
from netform.reading.intake import Tally

_MOSTLY_LABELLED = 0.5  # a rule of thumb: with a larger share of its distinct codes labelled, a column is of categories


def read_stata(path: str, data: bytes, tally: Tally, *, use_labels: bool) -> Table:
    with warnings.catch_warnings(action="ignore"), pd.io.stata.StataReader(io.BytesIO(data)) as reader:
        frame = reader.read(convert_categoricals=False)
        # pandas applies labels only when no two codes share one, and has no public list of each column's set.
        label_sets = [reader.value_labels().get(name) for name in reader._lbllist]
    table = from_arrow(path, pa.Table.from_pandas(frame, preserve_index=False))
    if use_labels:
        for index, labels in enumerate(label_sets):
            if labels:
                table = _with_labels(table, index, frame.iloc[:, index], labels, tally)
    return table


def _with_labels(table: Table, index: int, codes: pd.Series, labels: dict[float, str], tally: Tally) -> Table:
    labelled = codes[codes.isin(list(labels))]
    if labelled.empty:
        return table
    if labelled.nunique() <= _MOSTLY_LABELLED * codes.nunique():
        shown = listing(f"{spell(float(code))} = {labels[code]}" for code in sorted(set(labelled)))
        tally.warn(f"{table.path}: {codes.name!r} is read as numbers, though it labels {shown}. Are those `missing`?")
        return table
    words = {code: labels.get(code, spell(float(code))) for code in codes.dropna().unique()}
    columns = list(table.columns)
    columns[index] = pa.chunked_array([pa.array(codes.map(words), pa.string())])
    return replace(table, columns=columns, codes=table.codes | {index: table.columns[index]})
