"""The files that make a folder a self-contained study."""

from pathlib import Path

from netform.base.sources import PACKAGE, ROOT

_PATTERNS = (
    *("run", "requirements.txt", "LICENSE", "CITATION.cff"),
    *("scripts/*.py", "profiles/*/*.yaml", "workflow/rules/*.smk", "workflow/profiles/*/*.yaml"),
)


def code_files(snakefile: Path = ROOT / "Snakefile") -> dict[str, Path]:
    """By their place in a study. A study made by `netform init` may keep files of its own in the same folders."""
    files = {path.relative_to(ROOT).as_posix(): path for pattern in _PATTERNS for path in sorted(ROOT.glob(pattern))}
    for path in sorted(PACKAGE.rglob("*.*")):
        parts = path.relative_to(PACKAGE).parts
        if path.is_file() and parts[0] != "starter" and "__pycache__" not in parts:
            files["/".join(("workflow/netform", *parts))] = path
    return files | {"Snakefile": snakefile}
