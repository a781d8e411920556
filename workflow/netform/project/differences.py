"""How an archived result differs from its rebuilt twin."""

import difflib
import json
import math
import re
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

# Unrounded figures end in digits that depend on the processor, and on where a search for a maximum stopped.
_RELATIVE, _ABSOLUTE = 1e-6, 1e-9


def _unequal_values(archived: Any, rebuilt: Any, place: str = "") -> Iterator[str]:
    if isinstance(archived, dict) and isinstance(rebuilt, dict) and archived.keys() == rebuilt.keys():
        for key in archived:
            yield from _unequal_values(archived[key], rebuilt[key], f"{place} {key}")
    elif isinstance(archived, list) and isinstance(rebuilt, list) and len(archived) == len(rebuilt):
        for position, pair in enumerate(zip(archived, rebuilt, strict=True), start=1):
            yield from _unequal_values(pair[0], pair[1], f"{place}, row {position}")
    elif not _are_alike(archived, rebuilt):
        yield f"\n    in{place or ' all'}\n    archived: {archived!r:.150}\n    rebuilt: {rebuilt!r:.150}"


def _are_alike(archived: Any, rebuilt: Any) -> bool:
    if isinstance(archived, float) and isinstance(rebuilt, float):
        both_missing = math.isnan(archived) and math.isnan(rebuilt)
        return both_missing or math.isclose(archived, rebuilt, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    return bool(archived == rebuilt)


def _first_unequal_line(archived: str, rebuilt: str) -> str:
    lines = list(difflib.unified_diff(archived.split("\n"), rebuilt.split("\n"), n=0))[2:]
    shown = ""
    for mark, label in (("-", "archived"), ("+", "rebuilt")):
        if line := next((line for line in lines if line.startswith(mark)), None):
            shown += f"\n    {label}: {line[1:150]}"
    return shown


def _content(name: str, data: bytes) -> Any:
    if name.endswith(".parquet"):  # a reading thread that outlives the program can abort it
        return pq.ParquetFile(pa.BufferReader(data)).read(use_threads=False).to_pydict()
    if name.endswith(".json"):
        return json.loads(data)
    return re.sub(r'"data:image/png;base64,[^"]*"', "", data.decode())  # the report's figures are not compared


def difference(name: str, archived: bytes, rebuilt: bytes) -> str:
    """The first one, on lines of its own. Empty if there is none. Text must agree to the last digit."""
    try:
        before = _content(name, archived)
    except (ValueError, OSError):
        return "\n    the archived file cannot be read"
    after = _content(name, rebuilt)
    if isinstance(before, str):
        return _first_unequal_line(before, after)
    return next(_unequal_values(before, after), "")
