"""Stored files: stamped with a format version, and never seen half-written.

pandas and pyarrow load only when a table is read or written, so a job that handles only text starts quickly.
"""

import contextlib
import io
import json
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from netform.base.errors import NetformError
from netform.base.plain import Dataclass, as_dataclass, as_plain

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

FORMAT_VERSION = 1
_STAMP = "netform_format"

Content: TypeAlias = "pd.DataFrame | pa.Table | Dataclass | Mapping[str, object] | str | bytes"
Files = dict[str, Content]  # by name
Kind = TypeVar("Kind", bound=Dataclass)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary name to write under. The file takes the path's place only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _write_parquet(table: "pd.DataFrame | pa.Table", destination: Path | io.BytesIO) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not isinstance(table, pa.Table):
        table = pa.Table.from_pandas(table, preserve_index=False)
    # Every table is read whole, and the least and greatest of each column would take a third of the time.
    pq.write_table(table.replace_schema_metadata({_STAMP: str(FORMAT_VERSION)}), destination, write_statistics=False)


def _is_json(content: Content) -> bool:
    return isinstance(content, Mapping) or is_dataclass(content)


def encoded(content: Content) -> bytes:
    """Tables become Parquet, dataclasses and mappings JSON, and text UTF-8."""
    if isinstance(content, bytes):
        return content
    if isinstance(content, str):
        return content.encode()
    if _is_json(content):
        stamped = {_STAMP: FORMAT_VERSION} | as_plain(content)
        return (json.dumps(stamped, indent=2, ensure_ascii=False) + "\n").encode()
    stream = io.BytesIO()
    _write_parquet(content, stream)
    return stream.getvalue()


def write_in_place(path: Path, content: Content) -> None:
    if isinstance(content, str | bytes) or _is_json(content):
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
    metadata = table.schema.metadata or {}
    _check_version(path, int(metadata.get(_STAMP.encode(), FORMAT_VERSION)))
    return table


def read_frame(path: Path) -> "pd.DataFrame":
    return read_arrow(path).to_pandas()


def read_rows(path: Path, kind: type[Kind]) -> list[Kind]:
    """A small table's rows, without the wait for pandas. Columns that the dataclass has no field for are not read."""
    table = read_arrow(path)
    table = table.select([field.name for field in fields(kind) if field.name in table.column_names])
    numeric = [column.name for column in table.schema if column.type == "double"]
    rows = []
    for row in table.to_pylist():
        blanks = {name: math.nan for name in numeric if row[name] is None}  # as pandas would have them
        rows.append(kind(**row | blanks))
    return rows


def read_json(path: Path) -> dict[str, Any]:
    content = json.loads(path.read_text(encoding="utf-8"))
    _check_version(path, content.pop(_STAMP, FORMAT_VERSION))
    return content


class Folder:
    """The stored outputs of one step, each read when asked for."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)

    def read(self, name: str) -> bytes:
        return (self.path / name).read_bytes()

    def frame(self, name: str) -> "pd.DataFrame":
        return read_frame(self.path / name)

    def rows(self, name: str, kind: type[Kind]) -> list[Kind]:
        return read_rows(self.path / name, kind)

    def json(self, name: str, kind: type[Kind]) -> Kind:
        return as_dataclass(read_json(self.path / name), kind)
