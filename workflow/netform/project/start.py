"""`netform init`: a new folder with the workflow, and a config to start from."""

import shutil
from pathlib import Path

from netform.base.errors import NetformError
from netform.base.sources import ROOT
from netform.project.draft import draft_config
from netform.project.files import code_files

_GITIGNORE = ".venv/\n.snakemake/\n__pycache__/\n/results/\n/data/raw/\n"


def start_study(folder: Path, edges: Path | None = None) -> list[str]:
    """With an edge file, the study gets a copy of it and a config for it. Returns what there is to say of that file."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise NetformError(f"{folder}: already exists and is not an empty folder. Choose another name.")
    files = _starter_files()
    draft = None
    if edges:
        copy = f"data/raw/{edges.name}"
        files[copy] = edges
        draft = draft_config(edges, copy)  # may refuse, so before anything is written

    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)
    (folder / "run").chmod(0o755)  # executable
    (folder / ".gitignore").write_text(_GITIGNORE)
    if draft is None:
        return []
    (folder / "config.yaml").write_text(draft.config, encoding="utf-8")
    return draft.remarks


def _starter_files() -> dict[str, Path]:
    """By their paths in the new folder."""
    others = [ROOT / "config.yaml", *ROOT.glob("docs/**/*.*"), *ROOT.glob("data/configs/*"), ROOT / "data/README.md"]
    return code_files() | {path.relative_to(ROOT).as_posix(): path for path in others}
