"""A dry run in a folder that cannot be written to. Snakemake writes to .snakemake/ even then, and would crash."""

import atexit
import contextlib
import os
import shutil
import stat
import tempfile
from pathlib import Path


def is_read_only() -> bool:
    state = Path(".snakemake")
    folder = state if state.exists() else Path()
    return not os.access(folder, os.W_OK)


def move_to_a_mirror() -> None:
    """Work in a scratch folder of links."""
    study = Path.cwd()
    scratch = Path(tempfile.mkdtemp(prefix="netform-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    mirror = _mirror_folders_above(study, scratch)
    _link_entries(study, mirror, but=(".snakemake", "results"))
    if (study / "results").is_dir():
        # Snakemake refuses to plan a job whose outputs are write-protected.
        _copy_as_writable(study / "results", mirror / "results")
    for memory in (".snakemake/metadata", ".snakemake/incomplete"):
        if (study / memory).is_dir():
            (mirror / ".snakemake").mkdir(exist_ok=True)
            (mirror / memory).symlink_to(study / memory)
    os.chdir(mirror)


def _mirror_folders_above(study: Path, scratch: Path) -> Path:
    """For paths that start with `..`. Returns the study's own place in the scratch folder."""
    folder = Path(study.anchor)
    mirror = scratch
    for name in study.parts[1:]:
        _link_entries(folder, mirror, but=(name,))
        folder /= name
        mirror /= name
    return mirror


def _link_entries(folder: Path, stand_in: Path, but: tuple[str, ...]) -> None:
    stand_in.mkdir(exist_ok=True)
    with contextlib.suppress(PermissionError):
        for entry in folder.iterdir():
            if entry.name not in but:
                (stand_in / entry.name).symlink_to(entry)


def _copy_as_writable(folder: Path, copy: Path) -> None:
    shutil.copytree(folder, copy)
    for path in [copy, *copy.rglob("*")]:
        path.chmod(stat.S_IRWXU)
