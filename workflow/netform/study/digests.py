"""The SHA-256 of files as they are now. A process hashes a file again only if it has been written since."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from netform.base.sources import file_digest

Digests = dict[str, str | None]  # by path; None for a file that is not there


class Signature(NamedTuple):
    """Changes whenever a file is written, at no cost. It is only ever compared within one process."""

    modified_ns: int
    size: int
    inode: int


def digests(paths: Iterable[str]) -> Digests:
    return {str(path): digest(str(path)) for path in paths}


def digest(path: str) -> str | None:
    """Of a file, or of the names and contents of those in a folder."""
    if not Path(path).is_dir():
        return _digest_of_file(path, signature(path))
    files = [file for file in sorted(Path(path).rglob("*")) if file.is_file()]
    contents = [(file.as_posix(), digest(str(file))) for file in files]
    return hashlib.sha256(repr(contents).encode()).hexdigest()


def signature(path: str | Path) -> Signature | None:
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return Signature(status.st_mtime_ns, status.st_size, status.st_ino)


@cache
def _digest_of_file(path: str, _signature: Signature | None) -> str | None:
    """The signature is there as part of the cache's key."""
    return file_digest(Path(path)) if Path(path).is_file() else None
