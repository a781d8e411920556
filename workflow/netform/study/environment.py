"""The code and libraries that a job runs on, and how the jobs find them."""

import os
import platform
import re
import shlex
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from netform.base.sources import PACKAGE, ROOT, module_files

# Every rule's shell command: it pipes the rule's parameters, one to a line, into netform/jobs/job.py.
# A `script:` would rerun its jobs whenever the script's date changed.
COMMAND = "printf '%s\\n' {params:q} | \"$NETFORM_PYTHON\" -P -m netform.jobs.job"
# Another version of any of these reruns every job.
LIBRARIES = (
    "arviz-stats",
    "jinja2",
    "llvmlite",
    "matplotlib",
    "networkx",
    "numba",
    "numpy",
    "openpyxl",
    "pandas",
    "pyarrow",
    "pydantic",
    "pylatexenc",
    "pyreadstat",
    "python-calamine",
    "rdata",
    "scipy",
    "statsmodels",
)


@cache
def library_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: _version_of(name) for name in LIBRARIES}


def _version_of(library: str) -> str:
    """Every job asks, and `metadata.version` would parse the library's whole description."""
    distribution = metadata.distribution(library)
    found = re.search(r"^Version: (\S+)", distribution.read_text("METADATA") or "", re.MULTILINE)
    return found[1] if found else distribution.version


def script_of(step: str) -> Path:
    return ROOT / "scripts" / f"{step}.py"


def code_roots(step: str, modules: Iterable[str]) -> list[Path]:
    """A step's script, and the modules that it imports by name."""
    roots = [script_of(step)]
    for module in modules:
        roots += module_files(module)
    return roots


def share_with_jobs() -> None:
    """Through the environment, so that no rule's command holds a path, and moving the project changes none."""
    _put_first("PYTHONPATH", PACKAGE.parent)
    python = Path(sys.executable)
    if not python.is_absolute():  # this has been done already
        return
    os.environ["NETFORM_PYTHON"] = str(python)
    needs_quotes = shlex.quote(str(python)) != str(python)
    if needs_quotes:
        # Snakemake pastes this path unquoted into the commands of `script:` and `run:` rules, and of cluster jobs.
        _put_first("PATH", python.parent)
        sys.executable = python.name


def _put_first(variable: str, folder: Path) -> None:
    if others := os.environ.get(variable):
        os.environ[variable] = f"{folder}{os.pathsep}{others}"
    else:
        os.environ[variable] = str(folder)
