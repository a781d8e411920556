"""A quiet console: progress in place of the scheduler's detail, which goes to .snakemake/log/ as ever."""

import logging
import shutil
import sys
import time
from typing import Any

from snakemake.settings.enums import Quietness
from snakemake_interface_logger_plugins.common import LogEvent

# The errors that Snakemake logs about any failed job. `failures` gives the cause in their place.
_ABOUT_A_FAILED_JOB = (
    "RuleException:",
    "Exiting because a job execution failed",
    "WorkflowError:\nAt least one job did not",
)
# Away from a terminal, progress gets a new line each time, so it is rationed.
_MOST_PROGRESS_LINES, _SECONDS_BETWEEN_LINES = 5, 10


class Console:
    def __init__(self, settings: Any) -> None:
        """`settings` are Snakemake's for its output."""
        quiet = settings.quiet or set()
        self._in_detail = settings.dryrun or settings.verbose or settings.printshellcmds or settings.debug_dag
        self._is_silent = Quietness.ALL in quiet
        self._shows_progress = not (self._in_detail or self._is_silent or Quietness.PROGRESS in quiet)
        self.is_running = False
        self._done, self._total, self._latest_job = 0, 0, ""
        self._last_line_at, self._last_part = time.monotonic(), 0

    def shows(self, record: logging.LogRecord) -> bool:
        """Whether one of Snakemake's messages is for the screen."""
        event, text = getattr(record, "event", None), str(record.msg)
        if self._in_detail:
            return True
        if not self.is_running and event != LogEvent.WORKFLOW_STARTED:  # the answer to --list-rules, say
            return not text.startswith("Assuming unrestricted shared filesystem")
        if record.levelno < logging.WARNING or event in (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR):
            return False
        if self._total and text.startswith(_ABOUT_A_FAILED_JOB):
            return False
        self._clear_line()
        if text.startswith("Traceback (most recent call last)"):  # the log has all of it
            print(f"netform: Snakemake stopped at {text.strip().splitlines()[-1]}", file=sys.stderr)
            return False
        return True

    def begin(self, total: int) -> None:
        self._total = total
        if self._shows_progress:
            print(f"Running {total:,} {'job' if total == 1 else 'jobs'}.", file=sys.stderr)

    def job_starts(self, rule: str, wildcards: list[str]) -> None:
        self._latest_job = " ".join([rule, *wildcards])
        self._show_progress()

    def progress(self, done: int, total: int) -> None:
        self._done, self._total = done, total
        self._show_progress()

    def _show_progress(self) -> None:
        if not self._shows_progress or self._done >= self._total:
            return
        line = f"{self._done:,} of {self._total:,} done; last started: {self._latest_job}"
        part = _MOST_PROGRESS_LINES * self._done // self._total + 1
        if sys.stderr.isatty():
            # The cursor goes back to the start, so that what a job prints takes this line's place.
            print(f"\x1b[K{line[: shutil.get_terminal_size().columns - 1]}", end="\r", file=sys.stderr, flush=True)
        elif part > self._last_part and time.monotonic() > self._last_line_at + _SECONDS_BETWEEN_LINES:
            self._last_line_at, self._last_part = time.monotonic(), part
            print(line, file=sys.stderr)

    def _clear_line(self) -> None:
        if self._shows_progress and sys.stderr.isatty():
            print("\x1b[K", end="", file=sys.stderr, flush=True)

    def conclude(self, lines: list[str], is_failure: bool) -> None:
        self._clear_line()
        if lines and (is_failure or not self._is_silent):
            print("\n".join(lines), file=sys.stderr)
