"""A quiet console: progress in place of the scheduler's detail, which goes to .snakemake/log/ as ever."""

import logging
import shutil
import sys
import time

from snakemake.settings.enums import Quietness
from snakemake.settings.types import OutputSettings
from snakemake_interface_logger_plugins.common import LogEvent

# The errors that Snakemake logs about any failed job. `failures` gives the cause in their place.
_ABOUT_A_FAILED_JOB = (
    "RuleException:",
    "Exiting because a job execution failed",
    "WorkflowError:\nAt least one job did not",
)
# Away from a terminal, progress gets a new line each time, so it is rationed.
_MOST_PROGRESS_LINES = 5
_SECONDS_BETWEEN_LINES = 10
_ERASE_LINE = "\x1b[K"  # a terminal's code


class Console:
    def __init__(self, settings: OutputSettings) -> None:
        quiet = settings.quiet or set()
        self._in_detail = settings.dryrun or settings.verbose or settings.printshellcmds or settings.debug_dag
        self._is_silent = Quietness.ALL in quiet
        self._shows_progress = not (self._in_detail or self._is_silent or Quietness.PROGRESS in quiet)
        self.is_running = False
        self._done = 0
        self._total = 0
        self._latest_job = ""
        self._last_line_at = time.monotonic()
        self._last_part = 0

    def shows(self, record: logging.LogRecord) -> bool:
        """Whether one of Snakemake's messages is for the screen."""
        if self._in_detail:
            return True
        event = vars(record).get("event")
        text = str(record.msg)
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
            jobs = "job" if total == 1 else "jobs"
            print(f"Running {total:,} {jobs}.", file=sys.stderr)

    def job_starts(self, rule: str, wildcards: list[str]) -> None:
        self._latest_job = " ".join([rule, *wildcards])
        self._show_progress()

    def progress(self, done: int, total: int) -> None:
        self._done = done
        self._total = total
        self._show_progress()

    def conclude(self, lines: list[str]) -> None:
        if not self._is_silent:
            self._print(lines)

    def fail(self, lines: list[str]) -> None:
        """These are shown however quiet the run."""
        self._print(lines)

    def _print(self, lines: list[str]) -> None:
        self._clear_line()
        if lines:
            print("\n".join(lines), file=sys.stderr)

    def _show_progress(self) -> None:
        if not self._shows_progress or self._done >= self._total:
            return
        line = f"{self._done:,} of {self._total:,} done; last started: {self._latest_job}"
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            # The cursor goes back to the start, so that what a job prints takes this line's place.
            print(_ERASE_LINE + line[:width], end="\r", file=sys.stderr, flush=True)
        else:
            self._print_if_due(line)

    def _print_if_due(self, line: str) -> None:
        """The run's jobs are cut into equal parts, and each part gets at most one line."""
        part = _MOST_PROGRESS_LINES * self._done // self._total + 1
        now = time.monotonic()
        if part > self._last_part and now > self._last_line_at + _SECONDS_BETWEEN_LINES:
            self._last_line_at = now
            self._last_part = part
            print(line, file=sys.stderr)

    def _clear_line(self) -> None:
        if self._shows_progress and sys.stderr.isatty():
            print(_ERASE_LINE, end="", file=sys.stderr, flush=True)
