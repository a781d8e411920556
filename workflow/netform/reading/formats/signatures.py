"""A file's format, from its first bytes. One that netform cannot read is named, with a way out."""

import io
import re
import zipfile

from netform.base.errors import NetformError
from netform.reading.formats.unpacking import ZIP_START
from netform.reading.settings import Format

_START_BYTES = 100_000  # how far into a file a signature is looked for
_OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"
_AS_CSV = "Export the table as CSV."

_BINARY: dict[Format, bytes] = {
    "parquet": rb"PAR1",
    "stata": rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\x00",  # before version 13: the release, the byte order, 1 and 0
    "spss": rb"\$FL[23]",
    "r": rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n",
    "matlab": rb"MATLAB 5\.0 MAT-file",
}
_BY_SUFFIX: dict[str, Format] = {".parquet": "parquet", ".dta": "stata", ".xlsx": "xlsx", ".sav": "spss"}
_UNREADABLE_BINARY = {
    rb"MATLAB 7\.3": "a MATLAB 7.3 file, which is HDF5. Save it with the option '-v7'.",
    rb"\x89HDF": f"an HDF5 file. {_AS_CSV}",
    rb"ARROW1|FEA1": "a Feather or Arrow file. Save it as Parquet.",
    rb"\x93NUMPY": "a NumPy array. Write it with `np.savetxt`.",
    rb"\x80[\x02-\x05]": f"a Python pickle, which is never opened, since it can run code. {_AS_CSV}",
    rb"SQLite format 3": f"an SQLite database. {_AS_CSV}",
    rb"(?s).{8}DUCK\x40": f"a DuckDB database. {_AS_CSV}",
    rb"\x00\x01\x00\x00Standard (Jet|ACE)": f"an Access database. {_AS_CSV}",
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": f"a SAS file. {_AS_CSV}",
    rb"(?s).{40}ASCII SPSS PORT FILE": "an SPSS portable file. Save it as .sav.",
    rb"\xe2\x9b\xbe gt": "a graph-tool file. Save it as GraphML.",
    rb"%PDF": f"a PDF document. {_AS_CSV}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image, and holds no table.",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive. Unpack it first.",
    rb"\x28\xb5\x2f\xfd|\x04\x22\x4d\x18": "compressed with Zstandard or LZ4. Unpack it first.",
    rb"(?s).{257}ustar(\x00|  \x00)": "a tar archive. Unpack it first.",
}
_UNREADABLE_BY_SUFFIX = {
    ".##h": "half of a binary UCINET dataset. Export it as a DL file.",
    ".##d": "half of a binary UCINET dataset. Export it as a DL file.",
    ".gephi": "a Gephi project. Export the graph as GEXF.",
    ".npz": "a NumPy or SciPy archive. Write the matrix with `np.savetxt` or `scipy.io.mmwrite`.",
    ".tgf": "a TGF file. Save it as GraphML.",
    ".lgl": "an LGL file. Save the graph as GraphML.",
}
_TEXT: dict[Format, bytes] = {
    "mtx": rb"(?i)\s*%%?\s*MatrixMarket",
    "graphml": rb"(?s)\s*(<.*)?<graphml",  # perhaps after other tags
    "gexf": rb"(?s)\s*(<.*)?<gexf",
    "json": rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{])',
    "dl": rb"(?i)\s*dl[\s,]+(n[rcm]?|format)\b",  # DL, then a size or the format
    "vna": rb"(?i)\s*\*(node|tie) (data|properties)",
    "pajek": rb"(?i)(\s*[%#].*\n)*\s*\*(vertices|network|partition|vector)",  # perhaps after comments
    "gml": rb"(\s*(#|Creator|Version).*\n)*\s*graph\s*\[",  # perhaps after comments and credits
}
_UNREADABLE_TEXT = {
    rb"(?i)\s*<(!doctype html|html|table)": "a web page. If it came from a download, fetch the file itself.",
    rb"\s*<\?xml": "XML, but neither GraphML nor GEXF. Save it as one of those, or as CSV.",
    rb"(\s*(/\*|//).*\n)*\s*(strict\s+)?(di)?graph\b[^\n{,;]*\s*\{": "a Graphviz DOT file. Save it as GraphML.",
    rb"(#.*\n)*LEDA\.GRAPH": "a LEDA file. Save it as GraphML.",
    rb"nodedef>": "a GDF file. Export it from Gephi as GEXF.",
    rb"\{\\rtf": f"a rich-text document. {_AS_CSV}",
    rb"version https://git-lfs": "a Git LFS pointer, and not the data. Fetch it with `git lfs pull`.",
    rb"1( .*)?\n2( .*)?\n(\d+( .*)?\n)*# *\n\d+ \d": "a TGF file. Save it as GraphML.",
}


def binary_format(path: str, suffix: str, data: bytes) -> Format | None:
    """None if it may be text."""
    start = data[:_START_BYTES]
    if start.startswith(ZIP_START):
        return _zipped_document(path, data)
    if start.startswith(_OLD_OFFICE_START):
        return _old_office_document(path, data)
    for kind, signature in _BINARY.items():
        if re.match(signature, start):
            return kind
    _refuse_known(path, start, _UNREADABLE_BINARY)
    suffix = suffix.lower()
    if suffix == ".mat" and b"\0" in start[:4]:  # MATLAB 4 has no signature, and UCINET's .mat is text
        return "matlab"
    return _BY_SUFFIX.get(suffix)


def refuse_by_suffix(path: str, suffix: str) -> None:
    what = _UNREADABLE_BY_SUFFIX.get(suffix.lower())
    if what:
        raise NetformError(f"{path}: this is {what}")


def text_format(path: str, data: bytes) -> Format:
    start = data[:_START_BYTES]
    for kind, signature in _TEXT.items():
        if re.match(signature, start):
            return kind
    _refuse_known(path, start, _UNREADABLE_TEXT)
    return "text"


def _refuse_known(path: str, start: bytes, what_by_signature: dict[bytes, str]) -> None:
    for signature, what in what_by_signature.items():
        if re.match(signature, start):
            raise NetformError(f"{path}: this is {what}")


def _zipped_document(path: str, data: bytes) -> Format:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = set(archive.namelist())
    if "xl/workbook.bin" in parts:
        raise NetformError(f"{path}: this is a binary Excel workbook. Save it as .xlsx.")
    if any(part.startswith("xl/") for part in parts):
        return "xlsx"
    if b"opendocument.spreadsheet" in data[:_START_BYTES] or path.lower().endswith(".ods"):
        return "ods"
    raise NetformError(f"{path}: this is a document, such as Word's, and not a workbook. {_AS_CSV}")


def _old_office_document(path: str, data: bytes) -> Format:
    """Its directory names its parts in UTF-16."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise NetformError(f"{path}: this is a workbook with a password. Save it without one.")
    if "WordDocument".encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
        raise NetformError(f"{path}: this is a Word document. {_AS_CSV}")
    return "xls"
