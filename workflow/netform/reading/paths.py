"""Paths with {group}, {wave} or * in them."""

import glob
import re
from pathlib import Path
from typing import NamedTuple

from netform.base.errors import NetformError, suggestion

PLACEHOLDER = re.compile(r"(\{group\}|\{wave\}|\*)")
_EXCEL_LOCK = "/~$"  # starts the name of the file that Excel keeps beside an open workbook


class Match(NamedTuple):
    """A file, and what its path has in the place of {group} and {wave}."""

    path: Path
    group: str | None = None
    wave: str | None = None


def matching_files(pattern: str) -> list[Match]:
    """At least one file, or an error that helps to find it."""
    matches = present_files(pattern)
    if matches:
        return matches
    where = f"Paths are relative to {Path.cwd()}."
    if is_pattern(pattern):
        raise NetformError(f"{pattern}: no file matches. {where}")
    path = Path(pattern).expanduser()
    neighbours = [other.name for other in path.parent.glob("*") if other != path]
    hint = suggestion(path.name, neighbours)
    if hint.startswith("Did you mean"):
        raise NetformError(f"{pattern}: no such file. {hint}")
    raise NetformError(f"{pattern}: no such file. {where}")


def present_files(pattern: str) -> list[Match]:
    """The files that are there now, which may be none."""
    path = Path(pattern).expanduser()
    if not is_pattern(pattern):
        return [Match(path)] if path.is_file() else []
    wildcard = ""
    for piece in PLACEHOLDER.split(path.as_posix()):
        wildcard += "*" if is_pattern(piece) else glob.escape(piece)
    regex = pattern_regex(pattern)
    matches = []
    for name in sorted(glob.glob(wildcard)):  # noqa: PTH207
        candidate = Path(name)
        found = regex.fullmatch(candidate.as_posix())
        if found and candidate.is_file() and _EXCEL_LOCK not in candidate.as_posix():
            matches.append(Match(candidate, **found.groupdict()))
    return matches


def is_pattern(path: str) -> bool:
    return PLACEHOLDER.search(path) is not None


def pattern_regex(pattern: str) -> re.Pattern[str]:
    """Matches the paths that a pattern stands for, with a named group for each of its placeholders."""
    regex = ""
    seen = set()
    for piece in PLACEHOLDER.split(Path(pattern).expanduser().as_posix()):
        name = piece.strip("{}")
        if not is_pattern(piece):
            regex += re.escape(piece)
        elif piece == "*":
            regex += "[^/]*"
        elif name in seen:
            regex += f"(?P={name})"  # the same text as the first time
        else:
            regex += f"(?P<{name}>[^/]+)"
            seen.add(name)
    return re.compile(regex)
