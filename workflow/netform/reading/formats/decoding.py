"""Bytes as any editor saves them, to UTF-8 with plain line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path

import charset_normalizer

from netform.base.errors import NetformError
from netform.base.limits import memory_limit, require_memory
from netform.reading.intake import Tally

_MEMORY_PER_BYTE = 12  # a rule of thumb for all that is made from a file on the way to a panel
_MEMORY_REMEDY = "Split it, or use a larger machine."

# By a file's first bytes.
_COMPRESSED: dict[bytes, Callable[[Path], io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, with which it starts
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?P<name>[\w-]+)""")
_NUL = b"\0"
_DOS_END_OF_FILE = b"\x1a"

# In UTF-16, every other byte of Latin text is NUL. How much is looked at, and the share that tells, are rules of thumb.
_UTF16_SAMPLE = 2000
_UTF16_NUL_SHARE = 0.2

# Windows' code pages: eight alphabetic ones, then Japanese, Korean and two Chinese.
_CODE_PAGES = [f"cp{page}" for page in range(1250, 1258)] + ["cp932", "cp949", "cp950", "gbk"]
_CODE_PAGE_SAMPLE = 1_000_000  # bytes
# What text in other encodings looks like when it is read as Western.
_UTF8_AS_WESTERN = re.compile(r"[ÂÃ][\xa0-\xbf]|â€")
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}"  # a run of accents
    r"|[\x80-\x9f\ufffd]"  # a control code, or a byte with no meaning
    r"|[¡-©«-¯±¶-¹»-¿×÷ƒ†‡ˆ‰˜][A-Za-zÀ-ÿ]"  # a symbol before a letter
    r"|[a-z][£¥³¹¾¿]"  # a symbol after a letter
)
_WORD_BEYOND_ASCII = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


def read_bytes(path: Path) -> bytes:
    """Unpacked, if the file is compressed."""
    require_memory(_MEMORY_PER_BYTE * path.stat().st_size, f"{path}: reading this file", _MEMORY_REMEDY)
    with path.open("rb") as stream:
        start = stream.read(max(map(len, _COMPRESSED)))
    for signature, open_compressed in _COMPRESSED.items():
        if start.startswith(signature):
            return _unpacked(path, open_compressed)
    return path.read_bytes()


def _unpacked(path: Path, open_compressed: Callable[[Path], io.BufferedIOBase]) -> bytes:
    """The full size is not known beforehand, so unpacking stops one byte past what there is memory for."""
    try:
        with open_compressed(path) as packed:
            data = packed.read(int(memory_limit() / _MEMORY_PER_BYTE) + 1)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise NetformError(f"{path}: the compressed file is damaged ({error}). Copy it again.") from error
    require_memory(_MEMORY_PER_BYTE * len(data), f"{path}: reading this file, unpacked only in part,", _MEMORY_REMEDY)
    return data


def to_utf8(path: Path, data: bytes, stated_encoding: str | None, tally: Tally) -> bytes:
    encoding = _known_encoding(data, stated_encoding)
    if encoding or not data.isascii():
        data = _decoded(path, data, encoding, tally).encode()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if _NUL in data:
        line = data.count(b"\n", 0, data.index(_NUL)) + 1
        raise NetformError(f"{path}, line {line}: a NUL byte, so this is not a text file. Set `format`, or repair it.")
    return data.removesuffix(_DOS_END_OF_FILE)


def _known_encoding(data: bytes, stated: str | None) -> str | None:
    """From a byte-order mark, the config, an XML declaration or the NULs of UTF-16, in that order."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if stated:
        return stated
    declared = _XML_ENCODING.match(data)
    if declared:
        return declared["name"].decode()
    start = data[:_UTF16_SAMPLE]
    if start.count(_NUL) > _UTF16_NUL_SHARE * len(start):
        nuls_come_second = start[1::2].count(_NUL) > start[::2].count(_NUL)
        return "utf-16-le" if nuls_come_second else "utf-16-be"
    return None


def _decoded(path: Path, data: bytes, encoding: str | None, tally: Tally) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = len(data[: error.start + 1].splitlines())
        where = f"{path}, line {line}"
        if encoding:
            raise NetformError(f"{where}: not valid {encoding} text. Correct it, or set `encoding`.") from error
        return _as_western(where, data, tally)


def _as_western(where: str, data: bytes, tally: Tally) -> str:
    """Text in an unnamed code page is read as cp1252, unless it then looks wrong."""
    western = data.decode("cp1252", errors="replace")
    if _UTF8_AS_WESTERN.search(western):
        raise NetformError(
            f"{where}: the file mixes UTF-8 with another encoding. Correct this line, or set `encoding`."
        )
    if _NOT_WESTERN.search(western):
        guess = charset_normalizer.from_bytes(data[:_CODE_PAGE_SAMPLE], cp_isolation=_CODE_PAGES).best()
        likely = guess.encoding if guess else "cp1250"
        raise NetformError(
            f"{where}: not UTF-8, and the file does not name its code page. Set `encoding`; {likely} may be right."
        )
    example = _WORD_BEYOND_ASCII.findall(western)[0]
    tally.warn(f"{where}: not UTF-8, so read as cp1252 (Western). If {example!r} looks wrong, set `encoding`.")
    return western
