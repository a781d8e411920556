"""The user's own files in an archive: their config, rules and scripts, and what those rules read."""

import os
import re
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import yaml

from netform.base.errors import NetformError, suggestion
from netform.project.contents import RawData
from netform.project.packing import PackingList
from netform.reading.paths import matching_files, present_files
from netform.study.config import Archive, Study, load_study
from netform.study.layout import is_inside_study, spelling

# Where netform's Snakefile goes when the user has one of their own.
INCLUDED_SNAKEFILE = "netform.smk"


@dataclass(frozen=True)
class OwnFiles:
    packed: list[str]
    lacking: list[str]  # the user's steps name them, and the user may not know that they are left out
    barred: list[str]  # by `archive.leave_out`


def _refuse_mistyped(leave_out: list[str], candidates: set[str]) -> None:
    """The file that was meant would be packed. In an unpacked archive, such files are rightly absent."""
    for entry in leave_out:
        is_in_use = any(map(Archive(leave_out=[entry]).leaves_out, candidates))
        if not (is_in_use or present_files(entry) or Path(entry).exists() or Path("archive.json").exists()):
            raise NetformError(f"{entry}: `archive.leave_out` names no such file. {suggestion(entry, candidates)}")


def own_files(study: Study, packing: PackingList, raw: RawData, restricted: set[str]) -> OwnFiles:
    """Beside restricted data, a file that leads to no open dataset could hold anything, and is packed only if named."""
    added = {spelling(match.path) for pattern in study.archive.add for match in matching_files(pattern)}
    candidates = {*added, *packing.own_code, *packing.other_inputs, *chain(*packing.related.values())}
    _refuse_mistyped(study.archive.leave_out, candidates | set(packing.undeclared))
    barred = {path for path in candidates if study.archive.leaves_out(path) and Path(path).is_file()}
    of_parts = {path.resolve(): part for part in raw.by_part for path in raw.files(part).values()}
    of_parts |= {Path(path).resolve(): part for part in restricted for path in packing.related[part]}
    for path in sorted(added | barred):
        part = of_parts.get(Path(path).resolve())
        if path in added and part in restricted:
            raise NetformError(f"{path}: `archive.add` names a file of {part}, which is restricted.")
        if path in added and path.startswith("results/") and restricted:
            raise NetformError(f"{path}: beside restricted data, `archive.add` cannot name a result.")
        if path in barred and part and part not in restricted:
            raise NetformError(f"{path}: {part} reads this file, so it cannot be left out. Set `restricted` there.")
    others = {path for path in packing.other_inputs if Path(path).resolve() not in of_parts}
    undeclared = {
        path
        for path in packing.undeclared
        if not study.archive.leaves_out(path) and Path(path).resolve() not in of_parts
    }
    packed = {*packing.own_code, *added} if restricted else {*packing.own_code, *added, *others}
    packed -= barred
    behind = {path for part, paths in packing.behind.items() if part not in restricted for path in paths}
    if outside := sorted(path for path in packed | behind if not is_inside_study(path)):
        raise NetformError(
            f"{outside[0]}: your own rules use this file, and it lies outside the study's folder, where no archive can "
            "put it. Move or link it inside, or list it under `archive.leave_out`."
        )
    return OwnFiles(sorted(packed), sorted((others | undeclared) - packed - barred), sorted(barred))


def with_netform_beside_it(path: str, snakefile: Path) -> bytes:
    """One of the user's rule files, pointing at the archive's copy of netform wherever it named the original."""
    folder = Path(path).parent

    def redirected(literal: re.Match[bytes]) -> bytes:
        if (folder / literal[2].decode()).resolve() != snakefile.resolve():
            return literal[0]
        return literal[1] + Path(os.path.relpath(INCLUDED_SNAKEFILE, folder)).as_posix().encode() + literal[1]

    return re.sub(rb"""(["'])([^"'\n]*Snakefile)\1""", redirected, Path(path).read_bytes())


def config_files(study: Study, packing: PackingList, raw: RawData) -> dict[str, bytes]:
    """The user's own files with their comments, if they say exactly what was run."""
    originals = [Path(path) for path in packing.config_files]
    is_portable = not packing.config_was_changed and not raw.renamed
    if packing.own_snakefile:
        if not is_portable or not all(map(is_inside_study, originals)):
            raise NetformError(
                "an archive of a study with its own Snakefile keeps the config as it is. Put the config and the raw "
                "files inside the study's folder, name them by relative paths, and do without --config."
            )
        return {spelling(path): path.read_bytes() for path in originals}
    if is_portable and len(originals) == 1 and load_study(originals) == study and all(map(_is_relative, study.include)):
        return {"config.yaml": originals[0].read_bytes()}
    config = raw.config | ({"include": list(map(spelling, study.include))} if study.include else {})
    note = "# The settings that were run, with every path inside this folder.\n"
    return {"config.yaml": (note + yaml.safe_dump(config, sort_keys=False, allow_unicode=True)).encode()}


def _is_relative(path: str) -> bool:
    return not Path(path).expanduser().is_absolute()
