"""Paths with {group}, {wave} or * in them."""

import glob
import re
from pathlib import Path
from typing import NamedTuple

from netform.base.errors import NetformError, suggestion

_PLACEHOLDER = re.compile(r"(\{group\}|\{wave\}|\*)")


class Match(NamedTuple):
    path: Path
    group: str | None = None
    wave: str | None = None


def is_pattern(path: str) -> bool:
    return _PLACEHOLDER.search(path) is not None


def pattern_regex(pattern: str) -> re.Pattern[str]:
    """Matches the paths that a pattern stands for, with a named group for each of its placeholders."""
    regex = ""
    for position, piece in enumerate(_PLACEHOLDER.split(Path(pattern).expanduser().as_posix())):
        name = piece.strip("{}")
        if position % 2 == 0:
            regex += re.escape(piece)
        elif piece == "*":
            regex += "[^/]*"
        else:
            regex += f"(?P={name})" if f"(?P<{name}>" in regex else f"(?P<{name}>[^/]+)"
    return re.compile(regex)


def present_files(pattern: str) -> list[Match]:
    """The files that are there now, which may be none."""
    path = Path(pattern).expanduser()
    if not is_pattern(pattern):
        return [Match(path)] if path.is_file() else []
    wildcard = "*".join(map(glob.escape, _PLACEHOLDER.split(path.as_posix())[::2]))
    regex = pattern_regex(pattern)
    found = [regex.fullmatch(Path(name).as_posix()) for name in sorted(glob.glob(wildcard))]  # noqa: PTH207
    # "~$" marks the lock file that Excel keeps beside an open workbook.
    return [Match(Path(m[0]), **m.groupdict()) for m in found if m and Path(m[0]).is_file() and "/~$" not in m[0]]


def matching_files(pattern: str) -> list[Match]:
    """At least one file, or an error that helps to find it."""
    if matches := present_files(pattern):
        return matches
    where = f"Paths are relative to {Path.cwd()}."
    if is_pattern(pattern):
        raise NetformError(f"{pattern}: no file matches. {where}")
    path = Path(pattern).expanduser()
    hint = suggestion(path.name, [other.name for other in path.parent.glob("*") if other != path])
    raise NetformError(f"{pattern}: no such file. {hint if hint.startswith('Did') else where}")
