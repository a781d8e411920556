"""Which run owns this folder. A job inherits its run's id, and writes nothing once a later run has taken over."""

import os
from pathlib import Path

from netform.study.layout import STATE

VARIABLE = "NETFORM_RUN"
_FILE = STATE / "run.id"


class SupersededError(Exception):
    """This job has outlived its scheduler, and another run has begun."""


def latest() -> str | None:
    try:
        return _FILE.read_text(encoding="utf-8")
    except OSError:
        return None


def began_here(run: str) -> bool:
    """False for an id that came with a copy of the folder."""
    return run.partition(" ")[2] == str(Path.cwd())


def claim() -> None:
    os.environ[VARIABLE] = f"{os.urandom(8).hex()} {Path.cwd()}"
    _FILE.write_text(os.environ[VARIABLE], encoding="utf-8")


def require_current() -> None:
    own, owner = os.environ.get(VARIABLE), latest()
    if own and owner and own != owner:
        raise SupersededError
