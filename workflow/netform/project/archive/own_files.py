"""Which of the user's own files go into an archive: their rules and scripts, and what those rules read."""

from dataclasses import dataclass
from pathlib import Path

from netform.base.errors import NetformError, suggestion
from netform.project.archive.about import ABOUT
from netform.project.archive.packing import PackingList
from netform.project.archive.raw_data import RawData
from netform.reading.paths import matching_files, present_files
from netform.study.config import Archive
from netform.study.layout import is_inside_study, spelling


@dataclass(frozen=True)
class OwnFiles:
    packed: list[str]
    lacking: list[str]  # the user's steps name them, and the user may not know that they are left out
    barred: list[str]  # by `archive.leave_out`


def own_files(settings: Archive, packing: PackingList, raw: RawData, restricted: set[str]) -> OwnFiles:
    added = {spelling(match.path) for pattern in settings.add for match in matching_files(pattern)}
    barred = _barred(settings, packing, added)
    part_of = _parts_by_file(packing, raw, restricted)
    for path in sorted(added | barred):
        part = part_of.get(Path(path).resolve())
        if path in added:
            _check_added(path, part, restricted)
        if path in barred:
            _check_barred(path, part, restricted)

    # A part's own files go in, or stay out, with its raw data.
    other_inputs = {path for path in packing.other_inputs if Path(path).resolve() not in part_of}
    undeclared = {path for path in packing.undeclared if Path(path).resolve() not in part_of}

    packed = added.union(packing.own_code)
    # Beside restricted data, a file that leads to no open dataset could hold anything, and is packed only if named.
    if not restricted:
        packed |= other_inputs
    packed -= barred
    _refuse_outside_study(packed | packing.behind_open_parts(restricted))

    wanted = other_inputs | {path for path in undeclared if not settings.leaves_out(path)}
    return OwnFiles(sorted(packed), lacking=sorted(wanted - packed - barred), barred=sorted(barred))


def _barred(settings: Archive, packing: PackingList, added: set[str]) -> set[str]:
    """The files that are here, that the study uses, and that `archive.leave_out` names."""
    candidates = added.union(packing.own_code, packing.other_inputs)
    for lineage in packing.lineages.values():
        candidates.update(lineage.related)
    _refuse_mistyped(settings.leave_out, candidates.union(packing.undeclared))
    return {path for path in candidates if settings.leaves_out(path) and Path(path).is_file()}


def _refuse_mistyped(leave_out: list[str], candidates: set[str]) -> None:
    """The file that was meant would be packed."""
    if Path(ABOUT).exists():  # in an unpacked archive, such files are rightly absent
        return
    for entry in leave_out:
        this_entry_alone = Archive(leave_out=[entry])
        is_in_use = any(this_entry_alone.leaves_out(path) for path in candidates)
        if not (is_in_use or present_files(entry) or Path(entry).exists()):
            raise NetformError(f"{entry}: `archive.leave_out` names no such file. {suggestion(entry, candidates)}")


def _parts_by_file(packing: PackingList, raw: RawData, restricted: set[str]) -> dict[Path, str]:
    """A part that reads each raw file. A restricted part also claims all that its data are made from."""
    parts = {}
    for part in raw.by_part:
        for path in raw.files(part).values():
            parts[path.resolve()] = part
    for part in sorted(restricted):
        for name in packing.lineages[part].related:
            parts[Path(name).resolve()] = part
    return parts


def _check_added(path: str, part: str | None, restricted: set[str]) -> None:
    if part in restricted:
        raise NetformError(f"{path}: `archive.add` names a file of {part}, which is restricted.")
    if restricted and path.startswith("results/"):
        raise NetformError(f"{path}: beside restricted data, `archive.add` cannot name a result.")


def _check_barred(path: str, part: str | None, restricted: set[str]) -> None:
    if part and part not in restricted:
        raise NetformError(f"{path}: {part} reads this file, so it cannot be left out. Set `restricted` there.")


def _refuse_outside_study(paths: set[str]) -> None:
    for path in sorted(paths):
        if not is_inside_study(path):
            raise NetformError(
                f"{path}: your own rules use this file, and it lies outside the study's folder, where no archive can "
                "put it. Move or link it inside, or list it under `archive.leave_out`."
            )
