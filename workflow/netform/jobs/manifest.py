"""How every result was made."""

import platform
from collections.abc import Sequence
from typing import Any

import psutil

from netform import __version__
from netform.study.environment import library_versions
from netform.study.records import Record


def manifest(records: Sequence[Record], seed: int) -> dict[str, Any]:
    raw_files = {path: digest for record in records for path, digest in record.raw_files.items()}
    return {
        "netform": __version__,
        "seed": seed,
        "libraries": library_versions(),
        "machine": {
            "system": platform.platform(),
            "cores": psutil.cpu_count(),
            "memory_gb": round(psutil.virtual_memory().total / 1e9),
        },
        "raw_files": {path: digest for path, digest in raw_files.items() if not path.startswith("results/examples/")},
        "jobs": [
            {
                "script": f"scripts/{record.recipe['step']}.py",
                "seconds": record.seconds,
                "files": {path.removeprefix("results/"): digest for path, digest in record.outputs.items()},
            }
            for record in records
        ],
    }
