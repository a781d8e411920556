"""Limits on size, checked before the work starts."""

import contextlib
import math
import os
import sys
from pathlib import Path

import psutil

from netform.base.errors import NetformError

# Each is far beyond any study that we know of, so passing it points to a mistake in the config.
MAX_WAVES = 10_000  # as when time stamps are taken for waves
MAX_NETWORKS = 2_000_000  # groups times waves
MAX_COLUMNS = 40_000  # of a text file, as when it has lost its line ends
MAX_LEVELS = 50  # of a categorical term, as when a column of ids is taken for one
MAX_TERMS = 200  # regressors, once categories are expanded

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")  # cgroup 2, and 1


def _room_under_ulimit() -> float:
    """What `ulimit -v` and `ulimit -d` leave, given what this process has taken already."""
    if sys.platform == "win32":
        return math.inf
    import resource

    room = math.inf
    taken = psutil.Process().memory_info()
    for kind, used in ((resource.RLIMIT_AS, taken.vms), (resource.RLIMIT_DATA, getattr(taken, "data", 0))):
        allowed, _ = resource.getrlimit(kind)
        if allowed != resource.RLIM_INFINITY:
            room = min(room, max(allowed - used, 0))
    return room


def memory_limit() -> float:
    """Bytes that a job may use: the least of the machine's memory, its container's and ulimit, or NETFORM_MEMORY_GB."""
    if stated := os.environ.get("NETFORM_MEMORY_GB"):
        return float(stated) * 1e9
    limit = min(psutil.virtual_memory().total, _room_under_ulimit())
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):  # there is no such file, or it says "max"
            limit = min(limit, int(Path(path).read_text()))
    return float(limit)


def require_memory(size: float, task: str, remedy: str) -> None:
    """Refuse a task that would need more bytes than the job may use."""
    limit = memory_limit()
    if size > limit:
        raise NetformError(
            f"{task} needs about {size / 1e9:,.3g} GB of memory, and {limit / 1e9:,.3g} GB is the limit here. {remedy}"
        )
