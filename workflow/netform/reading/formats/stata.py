"""Stata files, through pandas."""

import io
import warnings

import pandas as pd
import pyarrow as pa

from netform.reading.cells.table import Table, from_arrow
from netform.reading.cells.value_labels import LabelSet, with_value_labels


def read_stata(path: str, data: bytes, *, use_labels: bool) -> Table:
    with warnings.catch_warnings(action="ignore"), pd.io.stata.StataReader(io.BytesIO(data)) as reader:
        frame = reader.read(convert_categoricals=False)
        # pandas applies labels only when no two codes share one, and has no public list of each column's set.
        label_sets = [reader.value_labels().get(name) for name in reader._lbllist]
    declared = {}
    for index, labels in enumerate(label_sets):
        if labels and use_labels:
            declared[index] = LabelSet({str(int(code)): label for code, label in labels.items()})
    return with_value_labels(from_arrow(path, pa.Table.from_pandas(frame, preserve_index=False)), declared)
