"""The files that make a folder a self-contained study."""

from pathlib import Path

from netform.base.sources import PACKAGE, ROOT

_AROUND_THE_PACKAGE = (
    "run",
    "requirements.txt",
    "LICENSE",
    "CITATION.cff",
    "scripts/*.py",
    "profiles/*/*.yaml",
    "workflow/rules/*.smk",
    "workflow/profiles/*/*.yaml",
)


def code_files(snakefile: Path = ROOT / "Snakefile") -> dict[str, Path]:
    """By their place in a study. A study made by `netform init` may keep files of its own in the same folders."""
    files = {}
    for pattern in _AROUND_THE_PACKAGE:
        for path in sorted(ROOT.glob(pattern)):
            files[path.relative_to(ROOT).as_posix()] = path
    for path in sorted(PACKAGE.rglob("*.*")):
        within = path.relative_to(PACKAGE)
        # In a wheel, starter/ holds the files around the package.
        if path.is_file() and within.parts[0] != "starter" and "__pycache__" not in within.parts:
            files[f"workflow/netform/{within.as_posix()}"] = path
    files["Snakefile"] = snakefile
    return files
