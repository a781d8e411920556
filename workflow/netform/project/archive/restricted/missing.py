"""How an archive names the restricted files that it lacks. A file's name may be a group's id, and a small file's
hash gives away its content, so files that the authors did not name one by one go under a pattern, with one hash.
"""

import hashlib
from collections import defaultdict
from pathlib import Path

from netform.base.sources import file_digest
from netform.project.archive.packing import Lineage, PackingList
from netform.project.archive.raw_data import NamedFiles, RawData
from netform.project.archive.restricted.parts import is_made_from_results
from netform.study.layout import is_inside_study


def missing_files(raw: RawData, restricted: set[str], packing: PackingList) -> dict[str, dict[str, str]]:
    """By restricted part: the paths and patterns that it needs, with their hashes."""
    code = [Path(path).read_text(encoding="utf-8", errors="replace") for path in packing.own_code]
    authors_text = "".join(code) + packing.user_keys
    missing = {}
    everything: dict[str, str] = {}
    for part in sorted(restricted):
        missing[part] = _needed(raw.by_part[part], packing.lineages[part], authors_text)
        everything |= missing[part]
    for part in restricted:
        if is_made_from_results(packing.lineages[part]):  # those results may rest on any of the files
            missing[part] = everything
    return missing


def joint_digest(files: NamedFiles) -> str:
    """One file's SHA-256; for several, that of their `sha256sum` lines."""
    if len(files) == 1:
        (path,) = files.values()
        return file_digest(path)
    lines = "".join(f"{file_digest(path)}  {name}\n" for name, path in sorted(files.items()))
    return hashlib.sha256(lines.encode()).hexdigest()


def _needed(files_by_pattern: dict[str, NamedFiles], lineage: Lineage, authors_text: str) -> dict[str, str]:
    """One part's paths and patterns, with their hashes. `authors_text` is archived, so the names in it are public."""
    unnamed = [name for name in dict.fromkeys(lineage.behind) if Path(name).name not in authors_text]
    needed = {pattern: files for pattern, files in files_by_pattern.items() if pattern not in unnamed}
    needed |= _under_patterns(unnamed)
    digests = {}
    for pattern, files in needed.items():
        shown = pattern if is_inside_study(pattern) else Path(pattern).name
        digests[shown] = joint_digest(files)
    return digests


def _under_patterns(names: list[str]) -> dict[str, NamedFiles]:
    """Files of the same depth and type share a pattern."""
    alike: dict[tuple[int, str], NamedFiles] = defaultdict(dict)
    for name in names:
        path = Path(name)
        alike[len(path.parts), path.suffix][name] = path
    return {_pattern_for(list(files.values())): files for files in alike.values()}


def _pattern_for(paths: list[Path]) -> str:
    """A `*` stands for each file's name, and for each folder in which they differ."""
    first = paths[0]
    folders = []
    for depth, folder in enumerate(first.parent.parts):
        is_shared = all(path.parts[depth] == folder for path in paths)
        folders.append(folder if is_shared else "*")
    return Path(*folders, f"*{first.suffix}").as_posix()
