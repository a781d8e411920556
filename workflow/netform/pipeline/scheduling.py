"""The plan, in the terms that a file-based scheduler needs."""

import os
import re
import sys
import time
import uuid
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from netform.errors import NetformError, listing
from netform.pipeline import resources
from netform.pipeline.plan import Plan
from netform.pipeline.recipes import Job, read_record
from netform.pipeline.state import CLOCK, ERRORS, RESULTS, STATE


def any_of(names: Iterable[str]) -> str:
    """A pattern that matches these names alone."""
    return "|".join(map(re.escape, names)) or "(?!)"


class Schedule:
    def __init__(self, plan: Plan, ignore_date: Callable[[str], Any]) -> None:
        """`ignore_date` marks an input whose modification time the scheduler must not look at."""
        self.plan, self._ignore_date = plan, ignore_date
        self._lock = FileLock(STATE / "run.lock")

    def goal(self, target: str | None = None) -> list[str]:
        return [str(path) for path in self.plan.goals[target].outputs] if target in self.plan.goals else []

    def targets(self, folder: str) -> list[str]:
        """The default build's files in one folder of results/."""
        jobs = self.plan.upstream(job for target, job in self.plan.goals.items() if target is None)
        return [
            str(path)
            for job in jobs
            for path in job.outputs
            if path.is_relative_to(RESULTS / folder) and job not in self.plan.goals.values()
        ]

    def _job(self, output: str, wildcards: Any) -> Job:
        path = Path(output.format(**dict(wildcards.items())))
        if path not in self.plan.jobs:
            raise NetformError(f"{path}: the config does not call for this file.")
        return self.plan.jobs[path]

    def recipe(self, output: str) -> Callable[[Any], str]:
        """The one parameter of the rule whose first output has this pattern."""
        return lambda wildcards: self._job(output, wildcards).recipe

    def inputs(self, output: str) -> Callable[[Any], list[Any]]:
        """The inputs of that rule.

        Raw files count by content, through the recipe, and never by date. The clock is newer than every output, so
        heeding its date reruns a job that is not current, even where the scheduler has no memory of the last run. A job
        that is current heeds no date, so copying or unpacking the results in any order reruns nothing.
        """

        def inputs(wildcards: Any) -> list[Any]:
            job = self._job(output, wildcards)
            paths = [str(path) for needed in [*job.needs.values(), *job.after] for path in needed.outputs] + [
                str(CLOCK)
            ]
            return (
                list(map(self._ignore_date, paths))
                if all(each.is_current for each in self.plan.upstream([job]))
                else paths
            )

        return inputs

    def _megabytes(self, output: str, wildcards: Any) -> float:
        return resources.raw_megabytes(self.plan.upstream([self._job(output, wildcards)]))

    def threads(self, output: str) -> Callable[[Any], int]:
        return lambda wildcards: resources.threads(self._megabytes(output, wildcards))

    def demands(self, output: str) -> dict[str, Callable[[Any, int], int]]:
        """The rule's memory and run time."""

        def asking(guess: Callable[[Job, float, int], int]) -> Callable[[Any, int], int]:
            return lambda wildcards, attempt: guess(
                self._job(output, wildcards), self._megabytes(output, wildcards), attempt
            )

        return {"mem_mb": asking(resources.memory_mb), "runtime": asking(resources.minutes)}

    def wind_clock(self) -> None:
        STATE.mkdir(parents=True, exist_ok=True)
        # Files unpacked from another time zone can be dated ahead of the clock.
        earlier = time.time() - 2
        for job in self.plan.jobs.values():
            for path in job.outputs:
                if path.exists() and path.stat().st_mtime > earlier + (2 if job.is_current else 0):
                    os.utime(path, (earlier, earlier))
        CLOCK.write_text(uuid.uuid4().hex)

    def start(self) -> None:
        """Unlike the scheduler's own lock, this one ends with its process, so a killed run needs no unlocking."""
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            sys.exit("netform: another run is using this folder. Wait for it to finish.")
        for path in [*ERRORS.glob("*"), *RESULTS.rglob(".*.partial")]:
            path.unlink()

    def report_failure(self) -> None:
        """End on the jobs' own messages, which would otherwise be lost in the scheduler's."""
        if messages := dict.fromkeys(path.read_text(encoding="utf-8") for path in sorted(ERRORS.glob("*"))):
            sys.exit("".join(f"\nnetform: {message}" for message in messages))

    def report_success(self) -> None:
        reports = [
            str(path) for path in sorted(RESULTS.glob("rep*.*")) if path.stat().st_mtime >= CLOCK.stat().st_mtime
        ]
        behind = [
            output
            for output, job in self.plan.jobs.items()
            if output.parent == RESULTS and output.exists() and not job.is_recorded()
        ]
        if behind:
            print(f"\nnetform: out of date, and rebuilt only on demand: {listing(behind)}.", file=sys.stderr)
        where = f"See {' and '.join(reports)}. Tables" if reports else "Tables"
        print(
            f"\n{where} for LaTeX are in {RESULTS / 'tables'}, and figures in {RESULTS / 'figures'}.", file=sys.stderr
        )

    def warn_of_leftovers(self) -> None:
        """A table whose dataset or analysis has left the config is never updated, yet a paper may still use it."""
        known = {
            path
            for output, job in self.plan.jobs.items()
            for path in [*job.outputs, *(RESULTS / name for name in read_record(output)["files"])]
        }
        if leftovers := sorted({*RESULTS.glob("tables/*.tex"), *RESULTS.glob("estimates/*/fit.json")} - known):
            print(
                f"netform: not made by this config, so perhaps out of date: {listing(leftovers, 4)}.", file=sys.stderr
            )
