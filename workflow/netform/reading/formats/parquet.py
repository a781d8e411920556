"""Parquet files."""

import pyarrow as pa
import pyarrow.parquet as pq

from netform.base.limits import require_memory
from netform.reading.cells.table import Table, from_arrow
from netform.reading.intake import Tally

_BYTES_PER_CELL = 40  # a rule of thumb; the file is compressed, so its own size is no guide


def read_parquet(path: str, data: bytes, tally: Tally) -> Table:
    stored = pq.ParquetFile(pa.BufferReader(data))
    about = stored.metadata
    cells = about.num_rows * about.num_columns
    unpacked_bytes = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    need = _BYTES_PER_CELL * cells + unpacked_bytes
    require_memory(need, f"{path}: reading {cells:,} cells", "Keep only the columns you need.")
    tally.account(path).unread += [column.name for column in stored.schema_arrow if pa.types.is_nested(column.type)]
    return from_arrow(path, stored.read())
