"""Why a run failed, in a few lines that end in the cause."""

import re
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from snakemake.jobs import Job

from netform.base.storage import read_json
from netform.pipeline.own_rules.makers import is_netforms
from netform.study.config_file import is_copied, where_is
from netform.study.explanations import Explanation
from netform.study.layout import error_file, spelling

_MOST_CAUSES = 4
_LONGEST_LOG_LINE = 300
_SIGNAL_OFFSET = 128  # a shell reports a signal as this plus its number
# The two ways in which `subprocess` words a command's failure.
_EXIT_STATUS = re.compile(r"non-zero exit status (\d+)\.")
_FATAL_SIGNAL = re.compile(r"died with <Signals\.\w+: (\d+)>")
_INTERRUPTED = "the run was interrupted. The same command resumes it."


@dataclass(frozen=True)
class _Failure:
    job: Job
    status: int | None
    error: str | None  # one that Snakemake met itself, such as a script that is not there
    logs: list[str]


class Failures:
    """Snakemake logs a failed job's exception, and then the job, both from the job's thread.

    The lines of the exception are "RuleException:", the error's kind and place, its message, and then a traceback.
    """

    def __init__(self, config_files: list[Path]) -> None:
        self._config_files = config_files
        self.mistakes: list[Explanation] = []  # that stopped the run before any job met them
        self._failures: dict[Job, _Failure] = {}
        self._exceptions: dict[int, str] = {}  # by thread, until their job is logged
        self._has_other_errors = False

    def error_logged(self, text: str) -> None:
        if text.startswith("RuleException:"):
            self._exceptions[threading.get_ident()] = text
        elif "At least one job did not" not in text:
            self._has_other_errors = True

    def job_failed(self, job: Job, logs: list[str]) -> None:
        exception = self._exceptions.pop(threading.get_ident(), "")
        if exception or job not in self._failures:
            status = _status_in(exception)
            error = None if status else _message_in(exception)
            self._failures[job] = _Failure(job, status, error, logs)

    def lines(self, has_finished: Callable[[Job], bool]) -> list[str]:
        """A job that failed and then finished, on a retry, is left out."""
        failed = [failure for failure in self._failures.values() if not has_finished(failure.job)]
        causes = [with_line(mistake, self._config_files) for mistake in self.mistakes]
        causes = list(dict.fromkeys(causes + [_cause(failure, self._config_files) for failure in failed]))
        for exception in self._exceptions.values():  # no job came after these
            place_and_message = exception.split("\n")[1:3]
            causes.append(" ".join(place_and_message))
        if not causes and not self._has_other_errors:
            causes = [_INTERRUPTED]
        lines = [f"netform: {cause}" for cause in causes[:_MOST_CAUSES]]
        if len(causes) > _MOST_CAUSES:
            lines.insert(0, f"netform: jobs failed for {len(causes)} reasons. These are the first {_MOST_CAUSES}.")
        return lines


def _status_in(exception: str) -> int | None:
    if found := _EXIT_STATUS.search(exception):
        return int(found[1])
    if found := _FATAL_SIGNAL.search(exception):
        return _SIGNAL_OFFSET + int(found[1])
    return None


def _message_in(exception: str) -> str | None:
    lines = exception.split("\n")
    return lines[2] if len(lines) > 2 else None


def with_line(explanation: Explanation, config_files: list[Path]) -> str:
    if not (explanation.place and config_files):
        return explanation.text
    place = tuple(explanation.place)
    text = f"{where_is(config_files, place)}: {explanation.text}"
    if is_copied(config_files, place):
        text += f" It copies `{place[2]}` through `like`; give it its own, or `{place[2]}: null`."
    return text


def _cause(failure: _Failure, config_files: list[Path]) -> str:
    job = failure.job
    if not is_netforms(job.rule):
        return _described(failure, who=f"your rule {job.rule.name!r} in {spelling(str(job.rule.snakefile))}")
    explanation = error_file(job.output[0])
    if explanation.exists():
        return with_line(Explanation(**read_json(explanation)), config_files)
    return _described(failure, who=f"the job for {job.output[0]}")


def _described(failure: _Failure, who: str) -> str:
    """For a job that has left no explanation of its own."""
    if failure.status == _SIGNAL_OFFSET + signal.SIGKILL:
        return f"{who} was killed, perhaps for want of memory. Try fewer --cores."
    if failure.status == _SIGNAL_OFFSET + signal.SIGINT:
        return _INTERRUPTED
    failed = f"{who} failed"
    if failure.status:
        failed += f" with status {failure.status}"
    if failure.error:
        return f"{failed}: {failure.error}"
    for log in failure.logs:
        if line := _last_line(log):
            return f"{failed}. Its log, {log}, ends: {line}"
    return f"{failed}. Whatever it printed is above, and .snakemake/log/ has its command."


def _last_line(path: str) -> str:
    try:
        text = Path(path).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
    _, _, line = text.strip().rpartition("\n")
    return line[:_LONGEST_LOG_LINE]
