"""Stored files: stamped with a format version, and never seen half-written."""

import contextlib
import json
import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from netform.errors import NetformError

FORMAT_VERSION = 1
_STAMP = "netform_format"

Content: TypeAlias = pd.DataFrame | pa.Table | Mapping[str, Any] | str | bytes
Files = dict[str, Content]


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
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write(path: Path, content: Content) -> None:
    """Tables go to Parquet, mappings to JSON, and text and bytes as they are."""
    if isinstance(content, pd.DataFrame):
        content = pa.Table.from_pandas(content, preserve_index=False)
    if isinstance(content, Mapping):
        content = json.dumps({_STAMP: FORMAT_VERSION} | _plain(content), indent=2, ensure_ascii=False) + "\n"
    with replacing(path) as partial:
        if isinstance(content, pa.Table):
            pq.write_table(content.replace_schema_metadata({_STAMP: str(FORMAT_VERSION)}), partial)
        else:
            partial.write_bytes(content.encode() if isinstance(content, str) else content)


def _check_version(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise NetformError(
            f"{path}: stored in format {version}, and this netform reads up to {FORMAT_VERSION}. Upgrade netform."
        )


def read_arrow(path: Path) -> pa.Table:
    table = pq.ParquetFile(path).read()
    _check_version(path, int((table.schema.metadata or {}).get(_STAMP.encode(), FORMAT_VERSION)))
    return table


def read_frame(path: Path) -> pd.DataFrame:
    return read_arrow(path).to_pandas()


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

    def __getitem__(self, name: str) -> Any:
        return read_json(self.path / name) if name.endswith(".json") else read_frame(self.path / name)
