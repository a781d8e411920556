"""A dry run in a folder that cannot be written to. Snakemake writes to .snakemake/ even then, and would crash."""

import atexit
import contextlib
import os
import shutil
import tempfile
from pathlib import Path


def is_read_only() -> bool:
    state = Path(".snakemake")
    return not os.access(state if state.exists() else ".", os.W_OK)


def _link_entries(folder: Path, stand_in: Path, but: tuple[str, ...]) -> None:
    stand_in.mkdir(exist_ok=True)
    with contextlib.suppress(PermissionError):
        for entry in folder.iterdir():
            if entry.name not in but:
                (stand_in / entry.name).symlink_to(entry)


def move_to_a_mirror() -> None:
    """Work in a scratch folder of links. The folders above are mirrored too, for paths that start with `..`."""
    study, scratch = Path.cwd(), Path(tempfile.mkdtemp(prefix="netform-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    folder, mirror = Path(study.anchor), scratch
    for name in study.parts[1:]:
        _link_entries(folder, mirror, but=(name,))
        folder, mirror = folder / name, mirror / name
    _link_entries(study, mirror, but=(".snakemake", "results"))
    if (study / "results").is_dir():  # Snakemake refuses to plan a job whose outputs are write-protected
        for path in [copy := shutil.copytree(study / "results", mirror / "results"), *copy.rglob("*")]:
            path.chmod(0o700)
    for memory in (".snakemake/metadata", ".snakemake/incomplete"):
        if (study / memory).is_dir():
            (mirror / ".snakemake").mkdir(exist_ok=True)
            (mirror / memory).symlink_to(study / memory)
    os.chdir(mirror)
