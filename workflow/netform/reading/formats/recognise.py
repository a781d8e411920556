"""Recognise a file's format and hand it to its reader."""

import re
from pathlib import Path

from netform.base.errors import NetformError
from netform.reading.cells.table import Table
from netform.reading.formats.decoding import read_bytes, to_utf8
from netform.reading.formats.delimited.reader import read_delimited
from netform.reading.formats.graphs.gml import read_gml
from netform.reading.formats.graphs.graph import Graph
from netform.reading.formats.graphs.graphml import read_graphml
from netform.reading.formats.graphs.matrix_market import read_matrix_market
from netform.reading.formats.graphs.pajek import read_pajek
from netform.reading.formats.graphs.ucinet import read_dl, read_dl_table
from netform.reading.formats.parquet import read_parquet
from netform.reading.formats.stata import read_stata
from netform.reading.formats.workbook import read_workbook
from netform.reading.intake import Tally
from netform.reading.settings import Edges, File, Format

_OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"
_BINARY_STARTS: dict[Format, bytes] = {"parquet": b"PAR1", "stata": b"<stata_dta>", "xlsx": b"PK\x03\x04"}
_BINARY_SUFFIXES: dict[str, Format] = {".parquet": "parquet", ".dta": "stata", ".xlsx": "xlsx"}
_TEXT_STARTS: dict[Format, bytes] = {
    "mtx": rb"%%MatrixMarket",
    "graphml": rb"(?s)\s*(<.*)?<graphml",  # perhaps after other tags
    "dl": rb"(?i)\s*dl[\s,]+(n[rcm]?|format)\b",  # DL, then a size or the format
    "pajek": rb"(?i)(\s*[%#].*\n)*\s*\*(vertices|network)",  # perhaps after comments
    "gml": rb"(\s*(#|Creator|Version).*\n)*\s*graph\s*\[",  # perhaps after comments and credits
}
_START_BYTES = 100_000  # how far into a text file those are looked for
_LONGEST_CAUSE = 150  # characters of a library's message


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
        first_line, _, _ = str(error).strip().partition("\n")
        cause = first_line[:_LONGEST_CAUSE]
        raise NetformError(
            f"{path}: damaged, or not in the format it seems ({cause}). Save it again, or set `format`."
        ) from error


def _read(path: Path, file: File, tally: Tally) -> Table | Graph:
    name = str(path)
    data = read_bytes(path)
    if data.startswith(_OLD_EXCEL_START):
        raise NetformError(f"{path}: an old or password-protected Excel file. Save it as .xlsx or CSV.")
    match file.format or _binary_format(path, data):
        case "parquet":
            return read_parquet(name, data)
        case "stata":
            return read_stata(name, data, tally, use_labels=file.labels)
        case "xlsx":
            return read_workbook(name, data, file, tally)

    data = to_utf8(path, data, file.encoding, tally)
    relation = file.relation if isinstance(file, Edges) else None
    match file.format or _text_format(data):
        case "graphml":
            return read_graphml(name, data)
        case "gml":
            return read_gml(name, data, use_labels=file.labels)
        case "mtx":
            return read_matrix_market(name, data)
        case "pajek":
            return read_pajek(name, data, relation, use_labels=file.labels)
        case "dl" if isinstance(file, Edges):
            return read_dl(name, data, relation, use_labels=file.labels)
        case "dl":
            return read_dl_table(name, data)
    return read_delimited(name, data, file, tally)


def _binary_format(path: Path, data: bytes) -> Format | None:
    for kind, start in _BINARY_STARTS.items():
        if data.startswith(start):
            return kind
    return _BINARY_SUFFIXES.get(path.suffix.lower())


def _text_format(data: bytes) -> Format:
    for kind, start in _TEXT_STARTS.items():
        if re.match(start, data[:_START_BYTES]):
            return kind
    return "text"
