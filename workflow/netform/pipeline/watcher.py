"""Follows a run through Snakemake's log events.

The hooks `onstart`, `onsuccess` and `onerror` would not do: they belong to the user, a module has none, and a run
with nothing to do calls none.
"""

import logging
import traceback
from typing import TYPE_CHECKING, Any

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

from netform.base.errors import exiting_on_error
from netform.pipeline import summary
from netform.pipeline.audit import accept_as_current
from netform.pipeline.console import Console
from netform.pipeline.dead_ends import refuse_dead_ends
from netform.pipeline.failures import Failures
from netform.pipeline.lock import RunLock
from netform.pipeline.makers import is_netforms

if TYPE_CHECKING:
    from netform.pipeline.build import Build


def _lift_default_rate_limit(workflow: Any) -> None:
    """Snakemake's limit of 100 jobs a second protects a cluster, and no profile can turn it off.

    On one machine it never binds, yet its timers pile up with every job until they take a good part of a core.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


class Watcher(logging.Handler):
    def __init__(self, build: "Build") -> None:
        super().__init__()
        self.build, self._workflow = build, build.workflow
        self._is_dry_run = self._workflow.output_settings.dryrun
        self._console = Console(self._workflow.output_settings)
        self._run_lock, self._failures = RunLock(), Failures()
        self._jobs: dict[int, Any] | None = None  # by their ids, once the graph of jobs is known
        self._leading_to_data: set[Any] = set()

    @staticmethod
    def at_work() -> "Watcher | None":
        return next((handler for handler in logger.handlers if isinstance(handler, Watcher)), None)

    def attach(self) -> None:
        for handler in logger.handlers:
            if handler.name == "DefaultStreamHandler":  # the log file keeps everything
                handler.addFilter(self._console.shows)
        logger.addHandler(self)

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        with exiting_on_error():
            if event == LogEvent.WORKFLOW_STARTED:
                self._console.is_running = True
                if not self._is_dry_run:
                    self._run_lock.acquire()
            elif self._jobs is None and (event == LogEvent.RUN_INFO or record.msg == NOTHING_TO_BE_DONE_MSG):
                self._graph_is_ready()
            elif event == LogEvent.JOB_INFO and not self._is_dry_run:
                self._job_starts(self._job(record.jobid))
            elif event == LogEvent.PROGRESS:
                self._console.progress(record.done, record.total)
            elif event == LogEvent.JOB_ERROR:
                self._failures.job_failed(self._job(record.jobid), record.log)
            elif record.levelno >= logging.ERROR:
                self._failures.error_logged(str(record.msg))

    def _job(self, number: int) -> Any:
        if self._jobs is None or number not in self._jobs:  # a checkpoint of the user's can add jobs
            self._jobs = {self._workflow.dag.jobid(job): job for job in self._workflow.dag.jobs}
        return self._jobs[number]

    def _graph_is_ready(self) -> None:
        dag = self._workflow.dag
        ours = [job for job in dag.jobs if is_netforms(job.rule)]
        self._leading_to_data = set(dag.bfs(dag.dependencies, *ours)) - set(ours)
        refuse_dead_ends(self.build, [*ours, *self._leading_to_data])
        self._jobs = {}
        if (total := len(dag)) and not self._is_dry_run:
            _lift_default_rate_limit(self._workflow)
            self._console.begin(total)

    def _job_starts(self, job: Any) -> None:
        self.build.own_records.note_finished()
        self._console.job_starts(job.rule.name, list(job.wildcards))
        if not is_netforms(job.rule):
            # In the user's own Snakefile, most jobs may have nothing to do with netform.
            is_known = any(map(self.build.own_records.knows, job.output))
            if job.output and (self.build.is_main or is_known or job in self._leading_to_data):
                self.build.own_records.note_start(job)
        elif self._workflow.touch:
            accept_as_current(job)

    def close(self) -> None:
        """Snakemake closes its handlers when it has said its last word."""
        try:
            if self._jobs is not None:
                self.build.own_records.note_finished()
                self._console.conclude(*self._last_words())
        except Exception:  # Snakemake would swallow it, and the run would end without a word
            traceback.print_exc()
        finally:
            self._jobs = None
            self._run_lock.release()
            super().close()

    def _last_words(self) -> tuple[list[str], bool]:
        """The lines, and whether they report a failure."""
        dag = self._workflow.dag
        if self._is_dry_run:
            return summary.after_dry_run(self.build, list(dag.needrun_jobs(exclude_finished=False))), False
        if any(dag.needrun_jobs()):
            return self._failures.lines(dag.finished), True
        return summary.after_success(self.build, list(dag.jobs), list(dag.finished_jobs)), False
