"""Records of the user's own jobs that lead to a dataset, so that their raw files also count by content."""

import json
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from snakemake.settings.enums import RerunTrigger

from netform.base import storage
from netform.pipeline.makers import Makers, OwnJob
from netform.pipeline.own_code import definition_digest
from netform.study.layout import RESULTS
from netform.study.records import digest, digests

_FILE = RESULTS / ".recipes/own_rules.json"


class OwnRecords:
    def __init__(self, workflow: Any, makers: Makers) -> None:
        self._workflow, self._makers = workflow, makers
        self._running: list[Any] = []

    @cached_property
    def _by_output(self) -> dict[str, dict[str, Any]]:
        try:
            return dict(json.loads(_FILE.read_bytes())["outputs"])
        except (OSError, ValueError, LookupError, TypeError):
            return {}

    def knows(self, path: str) -> bool:
        return path in self._by_output

    def _save(self, job: Any, entry: dict[str, Any]) -> None:
        self._by_output |= {str(path): entry for path in job.output}
        storage.write(_FILE, {"outputs": self._by_output})

    def note_start(self, job: Any) -> None:
        """`job` is Snakemake's."""
        definition = definition_digest(OwnJob(job.rule, list(map(str, job.input))))
        entry = {"rule": job.rule.name, "definition": definition, "inputs": digests(job.input), "finished": False}
        self._save(job, entry)
        self._running.append(job)

    def note_finished(self) -> None:
        for job in list(filter(self._workflow.dag.finished, self._running)):
            self._running.remove(job)
            self._save(job, self._by_output[str(job.output[0])] | {"finished": True})

    def _objection(self, path: str, job: OwnJob) -> str | None:
        if path not in self._by_output:
            # A job with no input, such as a download, cannot fall behind, and a protected file cannot be made again.
            can_fall_behind = job.inputs and not self._makers.has_flag(path, "protected")
            return "there is no record of what it was made from" if can_fall_behind else None
        entry = self._by_output[path]
        if not entry["finished"]:
            return "its job was cut short"
        for earlier, before in entry["inputs"].items():
            if digest(earlier) not in (before, None):
                return f"{earlier} has changed"
        # Of several rules that could make it, Snakemake's choice is the one on record.
        chosen = next((each for each in self._makers.own_jobs(path) if each.rule.name == entry["rule"]), job)
        heeds_code = RerunTrigger.CODE in self._workflow.dag_settings.rerun_triggers
        if heeds_code and entry["definition"] != definition_digest(chosen):
            return f"the rule {chosen.rule.name} or its code has changed"
        return None

    def objections(self, files: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Those of these files, and of the files behind them, that may have been made from other content."""
        waiting, seen = list(files), set()
        while waiting:
            path = waiting.pop()
            if path not in seen and (job := self._makers.runnable_job(path)):
                seen.add(path)
                waiting += job.inputs
                if objection := self._objection(path, job):
                    yield path, objection
