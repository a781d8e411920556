"""Recognise a file's format and hand it to its reader."""

import re
from pathlib import Path

from netform.base.errors import NetformError
from netform.reading.cells.table import Table
from netform.reading.formats import binary, graphs, pajek, ucinet
from netform.reading.formats.decoding import read_bytes, to_utf8
from netform.reading.formats.delimited import read_delimited
from netform.reading.formats.graphs import Graph
from netform.reading.intake import Tally
from netform.reading.settings import Edges, File

_BINARY = {"parquet": binary.read_parquet, "stata": binary.read_stata, "xlsx": binary.read_workbook}
_BINARY_STARTS = {"parquet": b"PAR1", "stata": b"<stata_dta>", "xlsx": b"PK\x03\x04"}
_SUFFIXES = {".parquet": "parquet", ".dta": "stata", ".xlsx": "xlsx"}
_TEXT_STARTS = {
    "mtx": rb"%%MatrixMarket",
    "graphml": rb"(?s)\s*(<.*)?<graphml",
    "dl": rb"(?i)\s*dl[\s,]+(n[rcm]?|format)\b",
    "pajek": rb"(?i)(\s*[%#].*\n)*\s*\*(vertices|network)",
    "gml": rb"(\s*(#|Creator|Version).*\n)*\s*graph\s*\[",
}


def read_file(path: Path, file: File, tally: Tally) -> Table | Graph:
    tally.files += 1
    try:
        return _read(path, file, tally)
    except (NetformError, MemoryError):
        raise
    except OSError as error:
        raise NetformError(f"{path}: cannot be read ({error.strerror or error}).") from error
    except Exception as error:
        # Each library has its own exceptions for a damaged file.
        cause = str(error).strip().split("\n")[0][:150]
        raise NetformError(
            f"{path}: damaged, or not in the format it seems ({cause}). Save it again, or set `format`."
        ) from error


def _read(path: Path, file: File, tally: Tally) -> Table | Graph:
    name, data = str(path), read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise NetformError(f"{path}: an old or password-protected Excel file. Save it as .xlsx or CSV.")
    by_start = next((kind for kind, start in _BINARY_STARTS.items() if data.startswith(start)), None)
    kind = file.format or by_start or _SUFFIXES.get(path.suffix.lower())
    if kind in _BINARY:
        return _BINARY[kind](name, data, file, tally)
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", data)
    data = to_utf8(path, data, file.encoding or (declared[1].decode() if declared else None), tally)
    kind = kind or next((kind for kind, start in _TEXT_STARTS.items() if re.match(start, data[:100_000])), "text")
    relation = file.relation if isinstance(file, Edges) else None
    match kind:
        case "graphml":
            return graphs.read_graphml(name, re.sub(rb"^\s*<\?xml[^>]*>", b"", data))
        case "gml":
            return graphs.read_gml(name, data, file.labels)
        case "mtx":
            return graphs.read_matrix_market(name, data)
        case "pajek":
            return pajek.read_pajek(name, data, file.labels, relation)
        case "dl" if isinstance(file, Edges):
            return ucinet.read_dl(name, data, file.labels, relation)
        case "dl":
            return ucinet.read_dl_table(name, data)
    return read_delimited(name, data, file, tally)
