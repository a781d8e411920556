"""Records of the user's own jobs that lead to a dataset, so that their raw files also count by content."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from snakemake.jobs import Job
from snakemake.settings.enums import RerunTrigger
from snakemake.workflow import Workflow

from netform.base import storage
from netform.pipeline.own_rules.code import definition_digest
from netform.pipeline.own_rules.makers import Makers, OwnJob
from netform.study.digests import Digests, digest, digests
from netform.study.layout import RESULTS
from netform.study.records import UNREADABLE

_FILE = RESULTS / ".recipes/own_rules.json"


@dataclass(frozen=True)
class OwnRecord:
    """What a job had when it started."""

    rule: str
    definition: str  # see `definition_digest`
    inputs: Digests
    finished: bool


class OwnRecords:
    def __init__(self, workflow: Workflow, makers: Makers) -> None:
        self._workflow = workflow
        self._makers = makers
        self._running: list[Job] = []

    def knows(self, path: str) -> bool:
        return path in self._by_output

    def objections(self, files: Iterable[str]) -> dict[str, str]:
        """Those of these files, and of the files behind them, that may have been made from other content, and why."""
        reasons = {}
        seen = set()
        waiting = list(files)
        while waiting:
            path = waiting.pop()
            if path in seen:
                continue
            seen.add(path)
            job = self._makers.runnable_job(path)
            if job is None:
                continue
            waiting += job.inputs
            if objection := self._objection(path, job):
                reasons[path] = objection
        return reasons

    def note_start(self, job: Job) -> None:
        definition = definition_digest(OwnJob(job.rule, [str(path) for path in job.input]))
        self._save(job, OwnRecord(job.rule.name, definition, digests(job.input), finished=False))
        self._running.append(job)

    def note_finished(self) -> None:
        """Those of the started jobs that have finished since the last call."""
        finished = [job for job in self._running if self._workflow.dag.finished(job)]
        for job in finished:
            self._running.remove(job)
            record = self._by_output[str(job.output[0])]
            self._save(job, replace(record, finished=True))

    @cached_property
    def _by_output(self) -> dict[str, OwnRecord]:
        try:
            stored = dict(json.loads(_FILE.read_bytes())["outputs"])
            return {path: OwnRecord(**fields) for path, fields in stored.items()}
        except UNREADABLE:
            return {}

    def _save(self, job: Job, record: OwnRecord) -> None:
        for path in job.output:
            self._by_output[str(path)] = record
        storage.write(_FILE, {"outputs": self._by_output})

    def _objection(self, path: str, job: OwnJob) -> str | None:
        record = self._by_output.get(path)
        if record is None:
            # A job with no input, such as a download, cannot fall behind, and a protected file cannot be made again.
            if not job.inputs or self._makers.has_flag(path, "protected"):
                return None
            return "there is no record of what it was made from"
        if not record.finished:
            return "its job was cut short"
        for earlier, before in record.inputs.items():
            now = digest(earlier)
            if now is not None and now != before:
                return f"{earlier} has changed"
        chosen = self._job_on_record(path, record) or job
        heeds_code = RerunTrigger.CODE in self._workflow.dag_settings.rerun_triggers
        if heeds_code and record.definition != definition_digest(chosen):
            return f"the rule {chosen.rule.name} or its code has changed"
        return None

    def _job_on_record(self, path: str, record: OwnRecord) -> OwnJob | None:
        """Of several rules that could make a file, Snakemake's choice is the one on record."""
        for job in self._makers.own_jobs(path):
            if job.rule.name == record.rule:
                return job
        return None
