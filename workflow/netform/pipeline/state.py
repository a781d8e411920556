"""Where a run keeps its own files. All of them may be deleted between runs."""

from pathlib import Path

STATE = Path(".snakemake/netform")
CLOCK = STATE / "clock"
ERRORS = STATE / "errors"
LOGS = STATE / "logs"
