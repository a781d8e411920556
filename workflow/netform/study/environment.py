"""The code and libraries that a job runs on, and how the jobs find them."""

import os
import platform
import shlex
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from netform.base.sources import PACKAGE, ROOT, module_files

# Every rule's shell command. A `script:` would rerun its jobs whenever the script's date changed.
COMMAND = "printf '%s\\n' {params:q} | \"$NETFORM_PYTHON\" -P -m netform.jobs.job"
LIBRARIES = (
    *("arviz-stats", "charset-normalizer", "jinja2", "llvmlite", "matplotlib", "networkx", "numba"),
    *("numpy", "openpyxl", "pandas", "pyarrow", "pydantic", "scipy", "statsmodels"),
)


@cache
def library_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in LIBRARIES}


def script_of(step: str) -> Path:
    return ROOT / "scripts" / f"{step}.py"


def code_roots(step: str, modules: Iterable[str]) -> list[Path]:
    """A step's script, and the modules that it imports by name."""
    return [script_of(step), *(file for module in modules for file in module_files(module))]


def _put_first(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def share_with_jobs() -> None:
    """Through the environment, so that no rule's command holds a path, and moving the project changes none."""
    _put_first("PYTHONPATH", PACKAGE.parent)
    python = Path(sys.executable)
    if not python.is_absolute():  # this has been done already
        return
    os.environ["NETFORM_PYTHON"] = str(python)
    if shlex.quote(str(python)) != str(python):
        # Snakemake pastes this path unquoted into the commands of `script:` and `run:` rules, and of cluster jobs.
        _put_first("PATH", python.parent)
        sys.executable = python.name
