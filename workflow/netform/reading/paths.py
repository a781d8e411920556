"""Paths with {group}, {wave} or * in them."""

import glob
import re
from pathlib import Path
from typing import NamedTuple

from netform.errors import NetformError, suggestion

_PLACEHOLDER = re.compile(r"(\{group\}|\{wave\}|\*)")


class Match(NamedTuple):
    path: Path
    group: str | None = None
    wave: str | None = None


def matching_files(pattern: str) -> list[Match]:
    path = Path(pattern).expanduser()
    pieces = _PLACEHOLDER.split(path.as_posix())
    if len(pieces) == 1:
        if not path.is_file():
            hint = suggestion(path.name, [other.name for other in path.parent.glob("*") if other != path])
            hint = hint if hint.startswith("Did") else f"Paths are relative to {Path.cwd()}."
            raise NetformError(f"{pattern}: no such file. {hint}")
        return [Match(path)]
    wildcard, regex = "", ""
    for position, piece in enumerate(pieces):
        name = piece.strip("{}")
        if position % 2 == 0:
            wildcard, regex = wildcard + glob.escape(piece), regex + re.escape(piece)
        elif piece == "*":
            wildcard, regex = wildcard + "*", regex + "[^/]*"
        else:
            wildcard += "*"
            regex += f"(?P={name})" if f"(?P<{name}>" in regex else f"(?P<{name}>[^/]+)"
    found = [re.fullmatch(regex, Path(name).as_posix()) for name in sorted(glob.glob(wildcard))]  # noqa: PTH207
    # "~$" marks the lock file that Excel keeps beside an open workbook.
    matches = [Match(Path(m[0]), **m.groupdict()) for m in found if m and Path(m[0]).is_file() and "/~$" not in m[0]]
    if not matches:
        raise NetformError(f"{pattern}: no file matches. Paths are relative to {Path.cwd()}.")
    return matches
