"""Records of the user's own jobs that lead to a dataset, so that their raw files also count by content."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from snakemake.settings.enums import RerunTrigger

from netform import storage
from netform.pipeline.layout import RESULTS
from netform.pipeline.makers import script_of_rule
from netform.pipeline.records import digest, digests

_FILE = RESULTS / ".recipes/own_rules.json"


def _command_digest(rule: Any) -> str:
    """Of the rule's `shell:` or `run:` text, and of its script."""
    script = script_of_rule(rule)
    text = f"{rule.shellcmd or rule.run_func_src} {script and digest(script)}"
    return hashlib.sha256(text.encode()).hexdigest()


class OwnRecords:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    @cached_property
    def _by_output(self) -> dict[str, dict[str, Any]]:
        try:
            return dict(json.loads(_FILE.read_bytes())["outputs"])
        except (OSError, ValueError, LookupError, TypeError):
            return {}

    def knows(self, job: Any) -> bool:
        return any(str(path) in self._by_output for path in job.output)

    def note(self, job: Any) -> None:
        """As the job starts. If it then fails, Snakemake removes its outputs."""
        entry = {"rule": job.rule.name, "command": _command_digest(job.rule), "inputs": digests(job.input)}
        self._by_output |= {str(path): entry for path in job.output}
        storage.write(_FILE, {"outputs": self._by_output})

    def _objection(self, entry: dict[str, Any]) -> str | None:
        if not self._workflow.is_rule(entry["rule"]):
            return None
        for path, before in entry["inputs"].items():
            if before is not None and digest(path) not in (before, None):
                return f"{path} has changed"
        heeds_code = RerunTrigger.CODE in self._workflow.dag_settings.rerun_triggers
        if heeds_code and entry["command"] != _command_digest(self._workflow.get_rule(entry["rule"])):
            return f"the rule {entry['rule']} has changed"
        return None

    def objections(self, files: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Those of these files, and of the files behind them, that were made from other content than today's."""
        waiting, seen = list(files), set()
        while waiting:
            path = waiting.pop()
            if path not in seen and (entry := self._by_output.get(path)):
                seen.add(path)
                waiting += entry["inputs"]
                if objection := self._objection(entry):
                    yield path, objection
