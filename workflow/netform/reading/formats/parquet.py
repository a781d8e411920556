"""Parquet files."""

import pyarrow as pa
import pyarrow.parquet as pq

from netform.base.limits import require_memory
from netform.reading.cells.table import Table, from_arrow
from netform.reading.intake import Tally

_BYTES_PER_CELL = 40  # a rule of thumb; the file is compressed, so its own size is no guide
_COPIES = 3  # of the cells, on their way to a panel
_BATCH_ROWS = 16_384
_REMEDY = "Keep only the columns you need."


def read_parquet(path: str, data: bytes, tally: Tally) -> Table:
    stored = pq.ParquetFile(pa.BufferReader(data))
    about = stored.metadata
    cells = about.num_rows * about.num_columns
    task = f"{path}: reading {cells:,} cells"
    unpacked_bytes = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    require_memory(_BYTES_PER_CELL * cells + unpacked_bytes, task, _REMEDY)

    # A text is stored once however many cells have it, so their full size shows only as they are read.
    batches = []
    size = 0
    for batch in stored.iter_batches(_BATCH_ROWS):
        size += batch.nbytes
        require_memory(_COPIES * size, task, _REMEDY)
        batches.append(batch)
    tally.account(path).unread += [column.name for column in stored.schema_arrow if pa.types.is_nested(column.type)]
    return from_arrow(path, pa.Table.from_batches(batches, stored.schema_arrow))
