"""The raw files of each part of a study, and the names that they have in an archive."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from netform.project.archive.packing import Lineage, PackingList
from netform.reading.paths import is_pattern, present_files
from netform.study.config import Study
from netform.study.config_file import PlainConfig
from netform.study.layout import is_inside_study, spelling

NamedFiles = dict[str, Path]  # files on this machine, by their names in the archive

# Blocks whose keys are the user's own words, of which "path" may be one.
_FREE_KEYS = ("labels", "set", "codebook", "define", "hypotheses")


@dataclass(frozen=True)
class RawData:
    config: PlainConfig  # the study's, with every path inside its folder
    by_part: dict[str, dict[str, NamedFiles]]  # by part, then by each path or pattern in that config or behind it
    renamed: dict[str, str]  # the archive's spelling of each path that it moves

    def files(self, part: str) -> NamedFiles:
        files: NamedFiles = {}
        for matches in self.by_part[part].values():
            files |= matches
        return files

    def open_files(self, restricted: set[str]) -> NamedFiles:
        """Those of all parts but these."""
        files: NamedFiles = {}
        for part in self.by_part:
            if part not in restricted:
                files |= self.files(part)
        return files

    def portable(self, text: str) -> str:
        """With the archive's paths in place of the machine's."""
        if not self.renamed:
            return text
        longest_first = sorted(self.renamed, key=len, reverse=True)  # one path may be the start of another
        any_path = "|".join(re.escape(path) for path in longest_first)
        return re.sub(any_path, lambda found: self.renamed[found[0]], text)


def raw_data_of(study: Study, packing: PackingList) -> RawData:
    config = study.as_config()
    names = _ArchiveNames()
    by_part = {}
    for section in ("datasets", "analyses"):
        for name, settings in config.get(section, {}).items():
            part = f"{section}/{name}"
            by_part[part] = _relocate(settings, packing.lineages[part], names)
    return RawData(config, by_part, names.renamed)


class _ArchiveNames:
    """A file inside the study keeps its name. Each folder outside it gets a number under data/external/."""

    def __init__(self) -> None:
        self._numbers: dict[Path, int] = {}
        self.renamed: dict[str, str] = {}

    def of(self, pattern: str) -> tuple[str, NamedFiles]:
        """The archive's spelling of a path or pattern, and the files that match it now."""
        folder = _fixed_folder_of(pattern)
        new_pattern = self._name(pattern, folder)
        files = {self._name(match.path, folder): match.path for match in present_files(pattern)}
        if new_pattern != Path(pattern).as_posix():
            self.renamed[pattern] = new_pattern
            for name, path in files.items():
                self.renamed[str(path)] = name
        return new_pattern, files

    def _name(self, path: str | Path, folder: Path) -> str:
        if is_inside_study(path):
            return spelling(path)
        if folder not in self._numbers:
            self._numbers[folder] = len(self._numbers) + 1
        within = Path(path).expanduser().relative_to(folder)
        return str(PurePosixPath(f"data/external/{self._numbers[folder]}") / within)


def _relocate(settings: PlainConfig, lineage: Lineage, names: _ArchiveNames) -> dict[str, NamedFiles]:
    """Point one part's settings at the archive's paths. Returns the files that a replicator needs, by pattern."""
    needed = {}
    for block in _file_blocks(settings):
        pattern, files = names.of(block["path"])
        block["path"] = pattern
        sources = {name: path for name, path in files.items() if name not in lineage.made}
        if sources:
            needed[pattern] = sources
    for path in lineage.behind:
        needed[path] = {path: Path(path)}
    return needed


def _file_blocks(block: PlainConfig) -> Iterator[PlainConfig]:
    """Every block, at any depth, that names a raw file."""
    if isinstance(block.get("path"), str):
        yield block
    for key, value in block.items():
        if key == "layers":  # whatever their names
            yield from value.values()
        elif isinstance(value, dict) and key not in _FREE_KEYS:
            yield from _file_blocks(value)


def _fixed_folder_of(pattern: str) -> Path:
    """The deepest folder in it that has no placeholder."""
    return next(folder for folder in Path(pattern).expanduser().parents if not is_pattern(str(folder)))
