"""SPSS files, through pyreadstat."""

import io
import warnings
from typing import Any

import pyarrow as pa

from netform.base.limits import require_memory
from netform.reading.cells.table import Table, from_arrow
from netform.reading.cells.value_labels import LabelSet, codes_between, with_value_labels
from netform.reading.cells.values import spell
from netform.reading.settings import File

_BYTES_PER_CELL = 40  # a rule of thumb; the file may be compressed, so its own size is no guide


def read_spss(path: str, data: bytes, file: File) -> Table:
    import pyreadstat

    with warnings.catch_warnings(action="ignore"):
        _, outline = pyreadstat.read_sav(io.BytesIO(data), metadataonly=True, encoding=file.encoding)
        row_bytes = sum(_BYTES_PER_CELL + width for width in outline.variable_storage_width.values())
        rows = outline.number_rows or 0
        require_memory(rows * row_bytes, f"{path}: reading {rows:,} rows", "Keep only the columns you need.")
        # With `user_missing`, the codes for no answer are kept, so that they can be reported.
        frame, about = pyreadstat.read_sav(
            io.BytesIO(data), user_missing=True, dates_as_pandas_datetime=True, encoding=file.encoding
        )

    declared = {}
    for index, name in enumerate(frame.columns):
        labels = about.variable_value_labels.get(name, {}) if file.labels else {}
        missing = []
        spans: list[Any] = about.missing_ranges.get(name, [])
        for span in spans:
            missing += codes_between(frame[name].dropna().unique().tolist(), span["lo"], span["hi"])
        if labels or missing:
            declared[index] = LabelSet({spell(code): label for code, label in labels.items()}, missing)
    return with_value_labels(from_arrow(path, pa.Table.from_pandas(frame, preserve_index=False)), declared)
