"""Parquet files."""

import pyarrow as pa
import pyarrow.parquet as pq

from netform.base.limits import require_memory
from netform.reading.cells.table import Table, from_arrow

_BYTES_PER_CELL = 40  # a rule of thumb; the file is compressed, so its own size is no guide


def read_parquet(path: str, data: bytes) -> Table:
    stored = pq.ParquetFile(pa.BufferReader(data))
    cells = stored.metadata.num_rows * stored.metadata.num_columns
    require_memory(_BYTES_PER_CELL * cells, f"{path}: reading {cells:,} cells", "Keep only the columns you need.")
    return from_arrow(path, stored.read())
