"""Why a run failed, in a few lines that end in the cause."""

import re
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netform.pipeline.layout import error_file, spelling
from netform.pipeline.makers import is_netforms

_MOST_CAUSES = 4
_SIGNAL_OFFSET = 128  # a shell reports a signal as this plus its number


@dataclass(frozen=True)
class _Failure:
    job: Any
    status: int | None
    logs: list[str]


def _last_line(path: str | Path) -> str:
    try:
        return Path(path).read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2][:300]
    except OSError:
        return ""


def _cause(failure: _Failure) -> str:
    job, rule = failure.job, failure.job.rule
    if is_netforms(rule) and (file := error_file(job.output[0])).exists():
        return file.read_text(encoding="utf-8")
    if is_netforms(rule):
        who = f"the job for {job.output[0]}"
    else:
        who = f"your rule {rule.name!r} in {spelling(str(rule.snakefile))}"
    if failure.status == _SIGNAL_OFFSET + signal.SIGKILL:
        return f"{who} was killed, perhaps for want of memory. Try fewer --cores."
    if failure.status == _SIGNAL_OFFSET + signal.SIGINT:
        return "the run was interrupted. The same command resumes it."
    failed = f"{who} failed" + (f" with status {failure.status}" if failure.status else "")
    for log in failure.logs:
        if line := _last_line(log):
            return f"{failed}. Its log, {log}, ends: {line}"
    return f"{failed}. Whatever it printed is above, and .snakemake/log/ has its command."


class Failures:
    def __init__(self) -> None:
        self._failures: dict[Any, _Failure] = {}
        self._statuses: dict[int, int] = {}  # by thread: Snakemake logs a command's status just before its job
        self._other_errors = False

    def error_logged(self, text: str) -> None:
        if found := re.search(r"non-zero exit status (\d+)\.", text):
            self._statuses[threading.get_ident()] = int(found[1])
        elif found := re.search(r"died with <Signals\.\w+: (\d+)>", text):
            self._statuses[threading.get_ident()] = _SIGNAL_OFFSET + int(found[1])
        elif "At least one job did not" not in text:
            self._other_errors = True

    def job_failed(self, job: Any, logs: list[str]) -> None:
        if job not in self._failures or threading.get_ident() in self._statuses:
            self._failures[job] = _Failure(job, self._statuses.pop(threading.get_ident(), None), logs)

    def lines(self, has_finished: Callable[[Any], bool]) -> list[str]:
        """A job that failed and then finished, on a retry, is left out."""
        failed = [failure for job, failure in self._failures.items() if not has_finished(job)]
        causes = list(dict.fromkeys(map(_cause, failed)))
        if not causes and not self._other_errors:
            return ["netform: the run was interrupted. The same command resumes it."]
        lines = [f"netform: {cause}" for cause in causes[:_MOST_CAUSES]]
        if len(causes) > _MOST_CAUSES:
            lines.insert(0, f"netform: jobs failed for {len(causes)} reasons. These are the first {_MOST_CAUSES}.")
        return lines
