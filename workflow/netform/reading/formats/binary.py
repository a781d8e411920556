"""Workbooks, Stata files and Parquet files as tables."""

import csv
import io
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from netform.base.errors import NetformError, listing, suggestion
from netform.base.limits import require_memory
from netform.base.settings import fold
from netform.reading.cells.table import Table
from netform.reading.cells.values import spell
from netform.reading.formats.delimited import read_delimited
from netform.reading.intake import Tally
from netform.reading.settings import File


def _typed(path: str, cells: pa.Table) -> Table:
    flat = [index for index, kind in enumerate(cells.schema.types) if not pa.types.is_nested(kind)]
    cells = cells.select([index for index in flat if not cells.column_names[index].startswith("__index_level_")])
    return Table(
        path, [name.strip() for name in cells.column_names], cells.columns, np.arange(1, len(cells) + 1), "row"
    )


def read_parquet(path: str, data: bytes, file: File, tally: Tally) -> Table:
    stored = pq.ParquetFile(pa.BufferReader(data))
    cells = stored.metadata.num_rows * stored.metadata.num_columns
    require_memory(40 * cells, f"{path}: reading {cells:,} cells", "Keep only the columns you need.")
    return _typed(path, stored.read())


def read_stata(path: str, data: bytes, file: File, tally: Tally) -> Table:
    with warnings.catch_warnings(action="ignore"), pd.io.stata.StataReader(io.BytesIO(data)) as reader:
        frame = reader.read(convert_categoricals=False)
        # pandas applies labels only when no two codes share one, and has no public list of each column's set.
        label_sets = [reader.value_labels().get(name) for name in reader._lbllist]
    table = _typed(path, pa.Table.from_pandas(frame, preserve_index=False))
    for index, labels in enumerate(label_sets):
        codes = frame.iloc[:, index]
        if not (labels and file.labels) or not (labelled := codes.isin(list(labels))).any():
            continue
        if codes[labelled].nunique() > codes.nunique() / 2:
            table.codes[index] = table.columns[index]
            words = {code: labels.get(code, spell(float(code))) for code in codes.dropna().unique()}
            table.columns[index] = pa.chunked_array([pa.array(codes.map(words), pa.string())])
        else:
            shown = listing(f"{spell(float(code))} = {labels[code]}" for code in sorted(set(codes[labelled])))
            tally.warn(f"{path}: {codes.name!r} is read as numbers, though it labels {shown}. Are those `missing`?")
    return table


def read_workbook(path: str, data: bytes, file: File, tally: Tally) -> Table:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if file.sheet is not None and file.sheet not in sheets:
            raise NetformError(f"{path}: no sheet {file.sheet!r}. {suggestion(file.sheet, sheets)}")
        rows = {}
        for title in sheets if file.sheet is None else [file.sheet]:
            sheets[title].reset_dimensions()
            rows[title] = [[spell(cell).replace("\n", " ") for cell in row] for row in sheets[title].values]
    filled = [title for title in rows if any(map(any, rows[title]))] or list(rows)[:1]
    wanted = {fold(name) for name in file.named_columns()}
    fitting = [title for title in filled if any(wanted <= set(map(fold, row)) for row in rows[title][:100])]
    if len(filled) > 1 and len(fitting) != 1:
        raise NetformError(f"{path}: the workbook has the sheets {listing(filled)}. Choose one with `sheet`.")
    chosen = rows[(fitting or filled)[0]]
    width, text = max(map(len, chosen), default=0), io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerows(r + [""] * (width - len(r)) for r in chosen)
    table = read_delimited(path, text.getvalue().encode(), file.model_copy(update={"separator": ","}), tally)
    return replace(table, unit="row")
