"""How an archive names the restricted files that it lacks. A file's name may be a group's id, and a small file's
hash gives away its content, so files that the authors did not name one by one go under a pattern, with one hash.
"""

import hashlib
from collections import defaultdict
from pathlib import Path

from netform.base.sources import file_digest
from netform.project.contents import RawData, is_made_from_results
from netform.project.packing import PackingList
from netform.study.layout import is_inside_study


def joint_digest(files: dict[str, Path]) -> str:
    """One file's SHA-256; for several, that of their `sha256sum` lines."""
    if len(files) == 1:
        return file_digest(*files.values())
    lines = "".join(f"{file_digest(path)}  {name}\n" for name, path in sorted(files.items()))
    return hashlib.sha256(lines.encode()).hexdigest()


def _patterns_for(names: list[str]) -> dict[str, list[str]]:
    """A `*` stands for each file's name, and for each folder in which files of the same depth and type differ."""
    alike = defaultdict(list)
    for name in names:
        alike[len(Path(name).parts), Path(name).suffix].append(name)
    patterns = {}
    for (_, suffix), files in alike.items():
        levels = zip(*(Path(name).parts[:-1] for name in files), strict=True)
        folders = [level[0] if len(set(level)) == 1 else "*" for level in levels]
        patterns[Path(*folders, f"*{suffix}").as_posix()] = files
    return patterns


def _needed_by(part: str, raw: RawData, packing: PackingList, own_code: str) -> dict[str, str]:
    unnamed = [name for name in dict.fromkeys(packing.behind[part]) if Path(name).name not in own_code]
    needed = {name: files for name, files in raw.by_part[part].items() if name not in unnamed}
    needed |= {pattern: {name: Path(name) for name in names} for pattern, names in _patterns_for(unnamed).items()}
    return {name if is_inside_study(name) else Path(name).name: joint_digest(files) for name, files in needed.items()}


def missing_files(raw: RawData, restricted: set[str], packing: PackingList) -> dict[str, dict[str, str]]:
    """By restricted part: the paths and patterns that it needs, with their hashes."""
    texts = [Path(path).read_text(encoding="utf-8", errors="replace") for path in packing.own_code]
    missing = {part: _needed_by(part, raw, packing, "".join(texts) + packing.user_keys) for part in sorted(restricted)}
    everything = {name: digest for needed in missing.values() for name, digest in needed.items()}
    return {part: everything if is_made_from_results(part, packing) else needed for part, needed in missing.items()}
