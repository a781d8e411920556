"""Bytes as any editor saves them, to UTF-8 with plain line ends."""

import codecs
import re

from netform.base.errors import NetformError
from netform.reading.formats.code_pages import likely_code_pages
from netform.reading.intake import Tally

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

_CONTROL_CODES = re.compile(r"[\x00-\x08\x0e-\x19\x1b\x1c\x7f\ufffd]")  # that no text has, and a byte with no meaning

# Rules of thumb.
_START_BYTES = 2000  # that tell text from binary data
_UTF16_NUL_SHARE = 0.1  # in UTF-16, every other byte of digits, separators and Latin letters is NUL
_FEW_CONTROL_CODES = 3  # may be damage to a text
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


def to_utf8(path: str, data: bytes, stated_encoding: str | None, tally: Tally) -> bytes:
    encoding = _known_encoding(data, stated_encoding)
    if encoding is None and len(_CONTROL_CODES.findall(data[:_START_BYTES].decode("latin-1"))) > _FEW_CONTROL_CODES:
        raise NetformError(f"{path}: this is a binary file, of a kind that netform does not know. Export it as CSV.")
    if encoding and not encoding.lower().startswith("utf-8"):
        tally.note(path, f"in {encoding}", encoding=encoding)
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
    return _unmarked_utf16(data[:_START_BYTES])


def _unmarked_utf16(start: bytes) -> str | None:
    """Binary data have NULs too, but do not read as lines of text."""
    if start.count(_NUL) <= _UTF16_NUL_SHARE * len(start):
        return None
    nuls_come_second = start[1::2].count(_NUL) > start[::2].count(_NUL)
    encoding = "utf-16-le" if nuls_come_second else "utf-16-be"
    text = start.decode(encoding, errors="replace")[:-1]  # the last character may be cut
    has_separator = any(mark in text for mark in ",;\t\n\r ")
    return encoding if has_separator and not _CONTROL_CODES.search(text) else None


def _decoded(path: str, data: bytes, encoding: str | None, tally: Tally) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = len(data[: error.start + 1].splitlines())
        where = f"{path}, line {line}"
        if encoding:
            raise NetformError(f"{where}: not valid {encoding} text. Correct it, or set `encoding`.") from error
        return _as_western(path, where, data, error.start, tally)


def _as_western(path: str, where: str, data: bytes, first_fault: int, tally: Tally) -> str:
    """Text in an unnamed code page is read as cp1252, unless it then looks wrong."""
    western = data.decode("cp1252", errors="replace")
    if _UTF8_AS_WESTERN.search(western):
        raise NetformError(
            f"{where}: the file mixes UTF-8 with another encoding. Correct this line, or set `encoding`."
        )
    if _NOT_WESTERN.search(western):
        start = max(first_fault - _CODE_PAGE_SAMPLE // 2, 0)
        likely = likely_code_pages(data[start : start + _CODE_PAGE_SAMPLE])
        hints = "".join(f" In {name} it has {word!r}." for name, word in likely)
        raise NetformError(f"{where}: not UTF-8, and the file does not name its code page. Set `encoding`.{hints}")
    example = _WORD_BEYOND_ASCII.findall(western)[0]
    tally.warn(f"{where}: not UTF-8, so read as cp1252 (Western). If {example!r} looks wrong, set `encoding`.")
    tally.note(path, "in cp1252", encoding="cp1252")
    return western
