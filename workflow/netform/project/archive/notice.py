"""Publishing is hard to undo, so the user hears what of theirs went into an archive."""

import sys
from collections import defaultdict
from pathlib import Path

from netform.project.archive.own_files import OwnFiles

_MOST_NAMES = 30  # from one folder


def tell_the_user(own: OwnFiles, data_behind: set[str], withheld: list[str]) -> None:
    """`data_behind` are the packed files that the user's rules start from."""
    packed = sorted(data_behind.union(own.packed))
    if packed:
        _say(f"the archive has these files of yours: {_by_folder(packed)}.")
    if own.barred:
        _say(f"left out, as asked: {_by_folder(own.barred)}.")
    if own.lacking:
        _say(f"the archive lacks {_by_folder(own.lacking)}; `archive.add` packs a file.")
    if withheld:
        _say(f"withheld for restricted data: {', '.join(withheld)}.")


def _say(sentence: str) -> None:
    print(f"netform: {sentence}", file=sys.stderr)


def _by_folder(paths: list[str]) -> str:
    """Every name, but for a count where a folder has many files."""
    folders = defaultdict(list)
    for path in paths:
        folders[Path(path).parent.as_posix()].append(path)
    items = []
    for folder, inside in folders.items():
        if len(inside) <= _MOST_NAMES:
            items += inside
        else:
            items.append(f"{len(inside):,} files in {folder}/")
    return ", ".join(items)
