"""Which run owns this folder. A job inherits its run's id, and writes nothing once a later run has taken over.

An id is a random word, a space, and the folder in which the run began.
"""

import os
from pathlib import Path

from netform.study.layout import STATE

VARIABLE = "NETFORM_RUN"
_FILE = STATE / "run.id"


class SupersededError(Exception):
    """This job has outlived its scheduler, and another run has begun."""


def claim() -> None:
    """Give this process a new id, and make it the folder's owner."""
    run = f"{os.urandom(8).hex()} {Path.cwd()}"
    os.environ[VARIABLE] = run
    _FILE.write_text(run, encoding="utf-8")


def latest() -> str | None:
    try:
        return _FILE.read_text(encoding="utf-8")
    except OSError:
        return None


def began_here(run: str) -> bool:
    """False for an id that came with a copy of the folder."""
    _, _, folder = run.partition(" ")
    return folder == str(Path.cwd())


def require_current() -> None:
    own = os.environ.get(VARIABLE)
    owner = latest()
    if own and owner and own != owner:
        raise SupersededError
