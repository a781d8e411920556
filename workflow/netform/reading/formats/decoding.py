"""Bytes as any editor saves them, to UTF-8 with plain line ends."""

import bz2
import codecs
import gzip
import lzma
import re
import zlib
from pathlib import Path

import charset_normalizer

from netform.base.errors import NetformError
from netform.base.limits import memory_limit, require_memory
from netform.reading.intake import Tally

_COMPRESSED = {b"\x1f\x8b": gzip.open, b"BZh91AY": bz2.open, b"\xfd7zXZ": lzma.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1258)), "cp932", "cp949", "cp950", "gbk"]
_MEMORY_PER_BYTE = 12
# Text in another code page, read as Western, shows runs of accents, or symbols and control codes inside words.
_NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[\x80-\x9f\ufffd]|[¡-©«-¯±¶-¹»-¿×÷ƒ†‡ˆ‰˜][A-Za-zÀ-ÿ]|[a-z][£¥³¹¾¿]")


def read_bytes(path: Path) -> bytes:
    task, remedy = f"{path}: reading this file", "Split it, or use a larger machine."
    require_memory(_MEMORY_PER_BYTE * path.stat().st_size, task, remedy)
    with path.open("rb") as stream:
        start = stream.read(8)
    for signature, open_compressed in _COMPRESSED.items():
        if start.startswith(signature):
            try:
                with open_compressed(path) as packed:  # type: ignore[operator]
                    data = packed.read(int(memory_limit() / _MEMORY_PER_BYTE) + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise NetformError(f"{path}: the compressed file is damaged ({error}). Copy it again.") from error
            require_memory(_MEMORY_PER_BYTE * len(data), task + ", unpacked only in part,", remedy)
            return data
    return path.read_bytes()


def to_utf8(path: Path, data: bytes, encoding: str | None, tally: Tally) -> bytes:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    start = data[:2000]
    if encoding is None and start.count(0) > len(start) / 5:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding or not data.isascii():
        try:
            data = data.decode(encoding or "utf-8").encode()
        except UnicodeDecodeError as error:
            where = f"{path}, line {len(data[: error.start + 1].splitlines())}"
            if encoding:
                raise NetformError(f"{where}: not valid {encoding} text. Correct it, or set `encoding`.") from error
            data = _from_code_page(where, data, tally).encode()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (position := data.find(0)) >= 0:
        line = data.count(b"\n", 0, position) + 1
        raise NetformError(f"{path}, line {line}: a NUL byte, so this is not a text file. Set `format`, or repair it.")
    return data.removesuffix(b"\x1a")


def _from_code_page(where: str, data: bytes, tally: Tally) -> str:
    western = data.decode("cp1252", errors="replace")
    if re.search(r"[ÂÃ][\xa0-\xbf]|â€", western):
        raise NetformError(
            f"{where}: the file mixes UTF-8 with another encoding. Correct this line, or set `encoding`."
        )
    if _NOT_WESTERN.search(western):
        guess = charset_normalizer.from_bytes(data[:1_000_000], cp_isolation=_CODE_PAGES).best()
        raise NetformError(
            f"{where}: not UTF-8, and the file does not name its code page. "
            f"Set `encoding`; {guess.encoding if guess else 'cp1250'} may be right."
        )
    example = re.findall(r"\w{0,20}[^\x00-\x7f]\w{0,20}", western)[0]
    tally.warn(f"{where}: not UTF-8, so read as cp1252 (Western). If {example!r} looks wrong, set `encoding`.")
    return western
