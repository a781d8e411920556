"""A file's bytes, out of gzip, bzip2, xz or zip. The limit on memory holds for what they unpack to."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from netform.base.errors import NetformError, listing, suggestion
from netform.base.limits import require_memory
from netform.reading.intake import Tally
from netform.reading.settings import Edges, File, Nodes

MEMORY_PER_BYTE = 12  # a rule of thumb for all that is made from a file on the way to a panel
MEMORY_REMEDY = "Split it, or use a larger machine."
_PIECE_BYTES = 2**22
_MOST_LAYERS = 3  # as in an R file, itself compressed, in a zip archive

_Opener = Callable[[io.BytesIO], IO[bytes] | io.BufferedIOBase]
# By a file's first bytes.
_STREAMS: dict[bytes, tuple[str, _Opener]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    **{b"BZh%d1AY" % level: ("bzip2", bz2.open) for level in range(1, 10)},
    b"\xfd7zXZ": ("xz", lzma.open),
}
ZIP_START = b"PK\x03\x04"
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype"}  # a workbook is a zip archive with one of these
_NOT_DATA = re.compile(r"\..*|(readme|licen[sc]e)(\.\w+)?|thumbs\.db|desktop\.ini", re.IGNORECASE)  # files' names


@dataclass(frozen=True)
class Unpacked:
    data: bytes
    name: PurePosixPath  # of the innermost file
    item: str | None  # the config's, unless it has chosen a file of an archive


def unpack(path: Path, file: File, tally: Tally) -> Unpacked:
    require_memory(MEMORY_PER_BYTE * path.stat().st_size, f"{path}: reading this file", MEMORY_REMEDY)
    content = Unpacked(path.read_bytes(), PurePosixPath(path.name), file.item)
    for _ in range(_MOST_LAYERS + 1):
        try:
            inner = _unpack_once(str(path), content, file, tally)
        except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            raise NetformError(f"{path}: the compressed file is damaged ({error}). Copy it again.") from error
        if inner is None:
            return content
        content = inner
    raise NetformError(f"{path}: compressed more than {_MOST_LAYERS} times over. Unpack it first.")


def _unpack_once(path: str, content: Unpacked, file: File, tally: Tally) -> Unpacked | None:
    for signature, (kind, open_stream) in _STREAMS.items():
        if content.data.startswith(signature):
            with open_stream(io.BytesIO(content.data)) as stream:
                data = _read_within_limit(path, stream)
            tally.note(path, f"compressed with {kind}")
            is_named_for_it = content.name.suffix.lower() in (".gz", ".bz2", ".xz")
            return Unpacked(data, content.name.with_suffix("") if is_named_for_it else content.name, content.item)
    if content.data.startswith(ZIP_START):
        return _from_archive(path, content, file, tally)
    return None


def _read_within_limit(path: str, stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    """The full size is not known beforehand, so it is checked piece by piece."""
    pieces = []
    size = 0
    while piece := stream.read(_PIECE_BYTES):
        size += len(piece)
        require_memory(MEMORY_PER_BYTE * size, f"{path}: reading this file, unpacked only in part,", MEMORY_REMEDY)
        pieces.append(piece)
    return b"".join(pieces)


def _from_archive(path: str, content: Unpacked, file: File, tally: Tally) -> Unpacked | None:
    with zipfile.ZipFile(io.BytesIO(content.data)) as archive:
        if _DOCUMENT_PARTS.intersection(archive.namelist()):
            return None
        names = [member.filename for member in archive.infolist() if _may_be_data(member)]
        name = _choose_file(path, names, content.item, file)
        if archive.getinfo(name).flag_bits & 1:  # the format's mark of encryption
            raise NetformError(f"{path}: the zip archive has a password. Unpack it first.")
        with archive.open(name) as stream:
            data = _read_within_limit(path, stream)
    if len(names) == 1:
        tally.note(path, f"{name!r} in a zip archive")
        return Unpacked(
            data, PurePosixPath(name), None if content.item in (name, PurePosixPath(name).name) else content.item
        )
    tally.note(path, f"{name!r}, one of {len(names)} files in a zip archive", item=name)
    return Unpacked(data, PurePosixPath(name), item=None)


def _may_be_data(member: zipfile.ZipInfo) -> bool:
    return not member.is_dir() and not _NOT_DATA.fullmatch(PurePosixPath(member.filename).name)


def _choose_file(path: str, names: list[str], wanted: str | None, file: File) -> str:
    """The only one; or that which the config names; or edges.csv for the edges, and nodes.csv for the nodes."""
    if not names:
        raise NetformError(f"{path}: the zip archive holds no data.")
    if len(names) == 1:
        return names[0]
    if wanted is not None:
        chosen = [name for name in names if wanted in (name, PurePosixPath(name).name)]
        if len(chosen) != 1:
            raise NetformError(f"{path}: the archive has no single file {wanted!r}. {suggestion(wanted, names)}")
        return chosen[0]
    stems = [PurePosixPath(name).stem.lower() for name in names]
    is_one_network = stems.count("edges") == stems.count("nodes") == 1
    if is_one_network and isinstance(file, Edges):
        return names[stems.index("edges")]
    if is_one_network and isinstance(file, Nodes):
        return names[stems.index("nodes")]
    raise NetformError(f"{path}: the zip archive holds {listing(names)}. Choose one with `item`.")
