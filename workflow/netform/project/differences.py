"""How an archived result differs from its rebuilt twin."""

import difflib
import io
import json
import math
import re
import zipfile
import zlib
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.parquet as pq

from netform.rendering import word

# Unrounded figures end in digits that depend on the processor, and on where a search for a maximum stopped.
_RELATIVE = 1e-6
_ABSOLUTE = 1e-9
_LONGEST_QUOTATION = 150
_XML_TAG = re.compile(r"<[^>]*>")
_EMBEDDED_FILE = re.compile(r'"data:[^",]*;base64,[^"]*"')


def difference(name: str, archived: bytes, rebuilt: bytes) -> str:
    """The first one, on lines of its own. Empty if there is none. Text must agree to the last digit."""
    try:
        before = _content(name, archived)
    except (ValueError, OSError, KeyError, zipfile.BadZipFile, zlib.error):
        return "\n    the archived file cannot be read"
    after = _content(name, rebuilt)
    if isinstance(before, str) and isinstance(after, str):
        return _first_unequal_line(before, after)
    return next(_unequal_values(before, after), "")


def _content(name: str, data: bytes) -> object:
    """Plain values for a table or a JSON file, and text for the rest."""
    if name.endswith(".parquet"):  # a reading thread that outlives the program can abort it
        return pq.ParquetFile(pa.BufferReader(data)).read(use_threads=False).to_pydict()
    if name.endswith(".json"):
        return json.loads(data)
    if name.endswith(".docx"):  # its text, a paragraph to a line
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            return _XML_TAG.sub("", package.read(word.DOCUMENT).decode().replace("</w:p>", "\n"))
    return _EMBEDDED_FILE.sub("", data.decode())  # the report's figures are not compared, and its tables are elsewhere


def _first_unequal_line(archived: str, rebuilt: str) -> str:
    diff = list(difflib.unified_diff(archived.split("\n"), rebuilt.split("\n"), n=0))
    changes = diff[2:]  # after the two lines that name the files
    shown = ""
    for mark, label in (("-", "archived"), ("+", "rebuilt")):
        marked = [line for line in changes if line.startswith(mark)]
        if marked:
            shown += f"\n    {label}: {marked[0][1:_LONGEST_QUOTATION]}"
    return shown


def _unequal_values(archived: object, rebuilt: object, place: str = "") -> Iterator[str]:
    if isinstance(archived, dict) and isinstance(rebuilt, dict) and archived.keys() == rebuilt.keys():
        for key in archived:
            yield from _unequal_values(archived[key], rebuilt[key], f"{place} {key}")
    elif isinstance(archived, list) and isinstance(rebuilt, list) and len(archived) == len(rebuilt):
        for row, (before, after) in enumerate(zip(archived, rebuilt, strict=True), start=1):
            yield from _unequal_values(before, after, f"{place}, row {row}")
    elif not _are_alike(archived, rebuilt):
        yield f"\n    in{place or ' all'}\n    archived: {_quoted(archived)}\n    rebuilt: {_quoted(rebuilt)}"


def _are_alike(archived: object, rebuilt: object) -> bool:
    if isinstance(archived, float) and isinstance(rebuilt, float):
        both_missing = math.isnan(archived) and math.isnan(rebuilt)
        return both_missing or math.isclose(archived, rebuilt, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    return archived == rebuilt


def _quoted(value: object) -> str:
    return repr(value)[:_LONGEST_QUOTATION]
