"""Stored files: stamped with a format version, and never seen half-written.

pandas and pyarrow load only when a table is read or written, so a job that handles only text starts quickly.
"""

import contextlib
import io
import json
import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from netform.base.errors import NetformError

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

FORMAT_VERSION = 1
_STAMP = "netform_format"

Content: TypeAlias = "pd.DataFrame | pa.Table | Mapping[str, Any] | str | bytes"
Files = dict[str, Content]
Row = dict[str, Any]


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _plain(value: Any) -> Any:
    """Strict JSON has no NumPy types, no NaN and no infinity."""
    if hasattr(value, "tolist"):  # a NumPy array or scalar
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _write_parquet(table: "pd.DataFrame | pa.Table", destination: Path | io.BytesIO) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not isinstance(table, pa.Table):
        table = pa.Table.from_pandas(table, preserve_index=False)
    pq.write_table(table.replace_schema_metadata({_STAMP: str(FORMAT_VERSION)}), destination)


def encoded(content: Content) -> bytes:
    """Tables become Parquet, mappings JSON, and text UTF-8."""
    if isinstance(content, Mapping):
        content = json.dumps({_STAMP: FORMAT_VERSION} | _plain(content), indent=2, ensure_ascii=False) + "\n"
    if isinstance(content, str):
        return content.encode()
    if isinstance(content, bytes):
        return content
    _write_parquet(content, stream := io.BytesIO())
    return stream.getvalue()


def write_in_place(path: Path, content: Content) -> None:
    if isinstance(content, Mapping | str | bytes):
        path.write_bytes(encoded(content))
    else:
        _write_parquet(content, path)  # without a second copy in memory


def write(path: Path, content: Content) -> None:
    with replacing(path) as partial:
        write_in_place(partial, content)


def _check_version(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise NetformError(
            f"{path}: stored in format {version}, and this netform reads up to {FORMAT_VERSION}. Upgrade netform."
        )


def read_arrow(path: Path) -> "pa.Table":
    import pyarrow.parquet as pq

    table = pq.ParquetFile(path).read()
    _check_version(path, int((table.schema.metadata or {}).get(_STAMP.encode(), FORMAT_VERSION)))
    return table


def read_frame(path: Path) -> "pd.DataFrame":
    return read_arrow(path).to_pandas()


def read_rows(path: Path) -> list[Row]:
    """A small table, without the wait for pandas. As there, a missing number is NaN."""
    table = read_arrow(path)
    numeric = [field.name for field in table.schema if field.type == "double"]
    return [row | {name: math.nan for name in numeric if row[name] is None} for row in table.to_pylist()]


def read_json(path: Path) -> dict[str, Any]:
    content = json.loads(path.read_text(encoding="utf-8"))
    _check_version(path, content.pop(_STAMP, FORMAT_VERSION))
    return content


class Folder:
    """The stored outputs of one step, read when asked for."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)

    def __contains__(self, name: str) -> bool:
        return (self.path / name).exists()

    def rows(self, name: str) -> list[Row]:
        return read_rows(self.path / name)

    def __getitem__(self, name: str) -> Any:
        return read_json(self.path / name) if name.endswith(".json") else read_frame(self.path / name)
