"""If a job lacks an input and its outputs exist, Snakemake leaves the job out and takes them as they are.

A mistyped name would then keep old results in place without a word, so the run is refused.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from snakemake.dag import DAG
from snakemake.jobs import Job

from netform.base.errors import NetformError
from netform.pipeline.own_rules.makers import Makers
from netform.pipeline.own_rules.records import OwnRecords
from netform.study.config import Study
from netform.study.records import Record


@dataclass(frozen=True)
class DeadEnds:
    study: Study
    makers: Makers
    own_records: OwnRecords

    def refuse(self, dag: DAG, jobs: Iterable[Job], reasons: Mapping[str, str]) -> None:
        """`jobs` are netform's, and the user's that lead to them. `reasons` are the audit's, by output."""
        read = {str(path) for job in dag.jobs for path in job.input}
        written = {str(path) for job in dag.jobs for path in job.output}
        unmade = read - written
        for output, reason in reasons.items():
            if output in unmade:
                self._refuse_if_netforms_job_was_left_out(output, reason)
        needed = {str(path) for job in jobs for path in job.input} | set(self.study.also_build)
        for path in sorted(needed & unmade):
            self._refuse_if_its_rule_cannot_run(path)

    def _refuse_if_netforms_job_was_left_out(self, output: str, reason: str) -> None:
        record = Record.of(output)
        if record is None:
            return
        for path in record.raw_files:
            self._refuse_if_its_rule_cannot_run(path)
        raise NetformError(f"{output} is out of date, since {reason}, and the rule for its data lacks an input.")

    def _refuse_if_its_rule_cannot_run(self, path: str) -> None:
        if self.makers.runnable_job(path):
            return
        for job in self.makers.own_jobs(path):
            # A rule with a wildcard may match a file that it never made.
            if job.rule.has_wildcards() and not self.own_records.knows(path):
                continue
            if job.error:
                raise NetformError(f"your rule {job.rule.name!r} cannot name the inputs of {path}: {job.error}")
            lacking = self.makers.lacking(job)
            if not any(self.study.archive.leaves_out(file) for file in lacking):
                raise NetformError(
                    f"{lacking[0]}: no such file, and your rule {job.rule.name!r} needs it to make {path}. "
                    "To go on without it, list it under `archive.leave_out`."
                )
