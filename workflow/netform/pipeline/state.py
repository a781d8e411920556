"""Where a run keeps its results and its own files. All of them may be deleted between runs."""

from pathlib import Path

RESULTS = Path("results")
STATE = Path(".snakemake/netform")
CLOCK = STATE / "clock"
ERRORS = STATE / "errors"
LOGS = STATE / "logs"
