"""How every result was made."""

import platform
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import psutil

from netform import __version__
from netform.pipeline.recipes import library_versions, read_record


def manifest(outputs: Iterable[str], seed: int) -> dict[str, Any]:
    """From the records of the jobs whose first outputs these are."""
    records = [read_record(Path(output)) for output in outputs]
    return {
        "netform": __version__,
        "seed": seed,
        "libraries": library_versions(),
        "machine": {
            "system": platform.platform(),
            "cores": psutil.cpu_count(),
            "memory_gb": round(psutil.virtual_memory().total / 1e9),
        },
        "raw_files": {path: digest for record in records for path, digest in record["recipe"]["raw_files"].items()},
        "jobs": [
            {"script": record["recipe"]["script"], "seconds": record["seconds"], "files": record["files"]}
            for record in records
        ],
    }
