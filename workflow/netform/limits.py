"""Limits on size, checked before the work starts."""

import contextlib
import os
from pathlib import Path

import psutil

from netform.errors import NetformError

MAX_WAVES = 10_000
MAX_NETWORKS = 2_000_000
MAX_LEVELS = 50
MAX_TERMS = 200


def memory_limit() -> float:
    """Bytes that a job may use: the machine's memory, its container's, or NETFORM_MEMORY_GB."""
    if stated := os.environ.get("NETFORM_MEMORY_GB"):
        return float(stated) * 1e9
    limit = psutil.virtual_memory().total
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            limit = min(limit, int(Path(path).read_text()))
    return float(limit)


def require_memory(size: float, task: str, remedy: str) -> None:
    if size > (limit := memory_limit()):
        raise NetformError(
            f"{task} needs about {size / 1e9:,.3g} GB of memory, and {limit / 1e9:,.3g} GB is the limit here. {remedy}"
        )
