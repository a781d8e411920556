"""Why a run failed, in a few lines that end in the cause."""

import re
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netform.pipeline.makers import is_netforms
from netform.study.layout import error_file, spelling

_MOST_CAUSES = 4
_SIGNAL_OFFSET = 128  # a shell reports a signal as this plus its number


@dataclass(frozen=True)
class _Failure:
    job: Any
    status: int | None
    error: str | None  # one that Snakemake met itself, such as a script that is not there
    logs: list[str]


def _last_line(path: str | Path) -> str:
    try:
        return Path(path).read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2][:300]
    except OSError:
        return ""


def _status_in(exception: str) -> int | None:
    if found := re.search(r"non-zero exit status (\d+)\.", exception):
        return int(found[1])
    if found := re.search(r"died with <Signals\.\w+: (\d+)>", exception):
        return _SIGNAL_OFFSET + int(found[1])
    return None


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
    if failure.error:
        return f"{failed}: {failure.error}"
    for log in failure.logs:
        if line := _last_line(log):
            return f"{failed}. Its log, {log}, ends: {line}"
    return f"{failed}. Whatever it printed is above, and .snakemake/log/ has its command."


class Failures:
    def __init__(self) -> None:
        self._failures: dict[Any, _Failure] = {}
        self._exceptions: dict[int, str] = {}  # by thread: Snakemake logs a job's exception just before the job
        self._other_errors = False

    def error_logged(self, text: str) -> None:
        if text.startswith("RuleException:"):
            self._exceptions[threading.get_ident()] = text
        elif "At least one job did not" not in text:
            self._other_errors = True

    def job_failed(self, job: Any, logs: list[str]) -> None:
        exception = self._exceptions.pop(threading.get_ident(), "")
        if exception or job not in self._failures:
            status = _status_in(exception)
            # Its lines are "RuleException:", the error's kind and place, its message, and then a traceback.
            message = exception.split("\n")[2:3]
            self._failures[job] = _Failure(job, status, message[0] if message and not status else None, logs)

    def lines(self, has_finished: Callable[[Any], bool]) -> list[str]:
        """A job that failed and then finished, on a retry, is left out."""
        failed = [failure for job, failure in self._failures.items() if not has_finished(job)]
        causes = list(dict.fromkeys(map(_cause, failed)))
        causes += [" ".join(text.split("\n")[1:3]) for text in self._exceptions.values()]  # no job came after these
        if not causes and not self._other_errors:
            return ["netform: the run was interrupted. The same command resumes it."]
        lines = [f"netform: {cause}" for cause in causes[:_MOST_CAUSES]]
        if len(causes) > _MOST_CAUSES:
            lines.insert(0, f"netform: jobs failed for {len(causes)} reasons. These are the first {_MOST_CAUSES}.")
        return lines
