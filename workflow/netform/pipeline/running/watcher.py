"""Follows a run through Snakemake's log events.

The hooks `onstart`, `onsuccess` and `onerror` would not do: they belong to the user, a module has none, and a run
with nothing to do calls none.
"""

import logging
import traceback
from typing import Self

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.jobs import Job
from snakemake.logging import logger
from snakemake.workflow import Workflow
from snakemake_interface_logger_plugins.common import LogEvent

from netform.base.errors import NetformError, exiting_on_error
from netform.pipeline.audit import accept_as_current
from netform.pipeline.build import Build
from netform.pipeline.console.failures import Failures, with_line
from netform.pipeline.console.progress import Console
from netform.pipeline.console.summary import Summary, after_touch
from netform.pipeline.own_rules.dead_ends import DeadEnds
from netform.pipeline.own_rules.makers import is_netforms
from netform.pipeline.running.gate import Gate
from netform.pipeline.running.lock import RunLock

_DEFAULT_RATE_LIMIT = (100, 1)  # Snakemake's: so many jobs in so many seconds


class Watcher(logging.Handler):
    def __init__(self, build: Build) -> None:
        super().__init__()
        self.build = build
        self._workflow = build.workflow
        self._is_dry_run = self._workflow.output_settings.dryrun
        self._console = Console(self._workflow.output_settings)
        self._run_lock = RunLock()
        self._failures = Failures(build.origin.files)
        self._jobs: dict[int, Job] | None = None  # by their ids, once the graph of jobs is known
        self._leading_to_data: set[Job] = set()  # the user's jobs that one of netform's waits for

    @classmethod
    def at_work(cls) -> Self | None:
        """The one that is attached already."""
        for handler in logger.handlers:
            if isinstance(handler, cls):
                return handler
        return None

    def attach(self) -> None:
        for handler in logger.handlers:
            if handler.name == "DefaultStreamHandler":  # the log file keeps everything
                handler.addFilter(self._console.shows)
        logger.addHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        """Called with each of Snakemake's messages."""
        details = vars(record)  # Snakemake adds fields of its own, which vary with the event
        event = details.get("event")
        with exiting_on_error():
            if event == LogEvent.WORKFLOW_STARTED:
                self._run_starts()
            elif self._jobs is None and (event == LogEvent.RUN_INFO or record.msg == NOTHING_TO_BE_DONE_MSG):
                self._graph_is_ready()
            elif event == LogEvent.JOB_INFO and not self._is_dry_run:
                self._job_starts(self._job(details["jobid"]))
            elif event == LogEvent.PROGRESS:
                self._console.progress(details["done"], details["total"])
            elif event == LogEvent.JOB_ERROR:
                self._failures.job_failed(self._job(details["jobid"]), details["log"])
            elif record.levelno >= logging.ERROR:
                self._failures.error_logged(str(record.msg))

    def close(self) -> None:
        """Snakemake closes its handlers when it has said its last word."""
        try:
            if self._jobs is not None:
                self._run_ends()
        except Exception:  # Snakemake would swallow it, and the run would end without a word
            traceback.print_exc()
        finally:
            self._jobs = None
            self._run_lock.release()
            super().close()

    def _run_starts(self) -> None:
        self._console.is_running = True
        if not self._is_dry_run:
            self._run_lock.acquire()

    def _graph_is_ready(self) -> None:
        build = self.build
        dag = self._workflow.dag
        ours = [job for job in dag.jobs if is_netforms(job.rule)]
        self._leading_to_data = set(dag.bfs(dag.dependencies, *ours)) - set(ours)
        dead_ends = DeadEnds(build.study, build.makers, build.own_records)
        dead_ends.refuse(dag, [*ours, *self._leading_to_data], build.audit.reasons)
        gate = Gate(build.study, self._workflow, self._failures.mistakes)
        if mistakes := gate.check_current_panels():
            raise NetformError("\nnetform: ".join(with_line(each, build.origin.files) for each in mistakes))
        self._jobs = {}
        jobs_to_run = len(dag)
        if jobs_to_run and not self._is_dry_run:
            gate.hold_slow_jobs()
            _lift_default_rate_limit(self._workflow)
            self._console.begin(jobs_to_run)

    def _job(self, number: int) -> Job:
        if self._jobs is None or number not in self._jobs:  # a checkpoint of the user's can add jobs
            self._jobs = {self._workflow.dag.jobid(job): job for job in self._workflow.dag.jobs}
        return self._jobs[number]

    def _job_starts(self, job: Job) -> None:
        self.build.own_records.note_finished()
        self._console.job_starts(job.rule.name, list(job.wildcards))
        if is_netforms(job.rule):
            if self._workflow.touch:
                accept_as_current(job)
        elif self._needs_a_record(job):
            self.build.own_records.note_start(job)

    def _needs_a_record(self, own_job: Job) -> bool:
        if not own_job.output:
            return False
        if self.build.placement.is_main:
            return True
        # In the user's own Snakefile, most jobs may have nothing to do with netform.
        has_one = any(self.build.own_records.knows(path) for path in own_job.output)
        return has_one or own_job in self._leading_to_data

    def _run_ends(self) -> None:
        build = self.build
        dag = self._workflow.dag
        build.own_records.note_finished()
        summary = Summary(build.study, build.origin.files, build.targets, build.makers, build.own_records, build.audit)
        if self._is_dry_run:
            due = list(dag.needrun_jobs(exclude_finished=False))
            self._console.conclude(summary.after_dry_run(list(dag.jobs), due))
        elif any(dag.needrun_jobs()):
            self._console.fail(self._failures.lines(dag.finished))
        elif self._workflow.touch:
            self._console.conclude(after_touch(list(dag.finished_jobs)))
        else:
            self._console.conclude(summary.after_success(list(dag.jobs), list(dag.finished_jobs)))


def _lift_default_rate_limit(workflow: Workflow) -> None:
    """Snakemake's limit of 100 jobs a second protects a cluster, and no profile can turn it off.

    On one machine it never binds, yet its timers pile up with every job until they take a good part of a core.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE_LIMIT:
        workflow.scheduler.job_rate_limiter = None
