"""The folder for what is slow to make and the same in every study. It can be deleted between runs."""

import os
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


@cache
def cache_folder() -> Path:
    root = Path(os.environ.get("NETFORM_CACHE") or platformdirs.user_cache_dir("netform"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="netform-"))
    return root
