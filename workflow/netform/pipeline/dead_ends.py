"""If a job lacks an input and its outputs exist, Snakemake leaves the job out and takes them as they are.

A mistyped name would then keep old results in place without a word, so the run is refused.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from netform.base.errors import NetformError
from netform.study.records import Record

if TYPE_CHECKING:
    from netform.pipeline.build import Build


def _refuse_if_its_rule_cannot_run(path: str, build: "Build") -> None:
    if build.makers.runnable_job(path):
        return
    for job in build.makers.own_jobs(path):
        # A rule with a wildcard may match a file that it never made.
        if job.rule.has_wildcards() and not build.own_records.knows(path):
            continue
        if job.error:
            raise NetformError(f"your rule {job.rule.name!r} cannot name the inputs of {path}: {job.error}")
        lacking = build.makers.lacking(job)
        if not any(map(build.study.archive.leaves_out, lacking)):
            raise NetformError(
                f"{lacking[0]}: no such file, and your rule {job.rule.name!r} needs it to make {path}. "
                "To go on without it, list it under `archive.leave_out`."
            )


def refuse_dead_ends(build: "Build", jobs: Iterable[Any]) -> None:
    """`jobs` are netform's, and the user's that lead to them."""
    every_job = build.workflow.dag.jobs
    unmade = {str(path) for job in every_job for path in job.input}
    unmade -= {str(path) for job in every_job for path in job.output}
    needed = {str(path) for job in jobs for path in job.input} | set(build.study.also_build)
    for output, reason in build.reasons.items():
        if output in unmade and (record := Record.of(output)):  # one of netform's own jobs was left out
            for path in record.raw_files:
                _refuse_if_its_rule_cannot_run(path, build)
            raise NetformError(f"{output} is out of date, since {reason}, and the rule for its data lacks an input.")
    for path in sorted(needed & unmade):
        _refuse_if_its_rule_cannot_run(path, build)
