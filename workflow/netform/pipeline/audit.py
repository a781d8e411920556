"""What Snakemake cannot see, since it goes by dates and by its own memory in .snakemake/.

The audit compares contents with the records. It can only add a reason to rerun a job, and never takes one away.
"""

import json
from collections.abc import Iterator
from typing import Any

from netform.base.errors import NetformError
from netform.pipeline.makers import Makers
from netform.pipeline.own_records import OwnRecords
from netform.study.recipes import Recipes
from netform.study.records import Record, digest, digests, earlier_jobs, raw_files_of


class Audit:
    def __init__(self, recipes: Recipes, makers: Makers, own: OwnRecords) -> None:
        self._recipes, self._makers, self._own = recipes, makers, own

    def objection(self, recipe: dict[str, Any]) -> str | None:
        """Why what is on disk is not the result of this recipe; None if it is."""
        record = Record.of(recipe["output"])
        if record is None:
            return "it has not been built"
        for part, words in (("libraries", "a library"), ("code", "netform's code")):
            if record.recipe.get(part) != recipe[part]:
                return f"{words} has changed"
        if record.recipe != recipe:
            return "its settings have changed"
        if added := sorted(set(raw_files_of(recipe)) - set(record.raw_files)):
            return f"{added[0]} is new"
        for path, before in (record.raw_files | record.inputs | record.outputs).items():
            now = digest(path)
            if now is None and before is not None and not self._makers.is_temporary(path):
                return f"{path} is gone"
            if now is not None and now != before:
                return f"{path} has changed"
        return None

    def objections(self, recipe: dict[str, Any]) -> Iterator[tuple[str, str]]:
        """The outputs to rebuild, each with its reason: the job's own, and those of the user's rules before it."""
        if objection := self.objection(recipe):
            yield recipe["output"], objection
        for path in recipe["raw_paths"]:
            yield from self._own.objections(self._makers.files_for(path))

    def is_behind(self, output: str, verdicts: dict[str, bool]) -> bool:
        """Whether a built result, or any before it, is out of date. `verdicts` holds those reached so far."""
        if output not in verdicts:
            verdicts[output] = False  # while its own is being reached
            record = Record.of(output)
            verdicts[output] = record is None or self._is_behind(record, verdicts)
        return verdicts[output]

    def _is_behind(self, record: Record, verdicts: dict[str, bool]) -> bool:
        try:
            recipe = self._recipes.of(record.recipe["step"], record.recipe["wildcards"])
        except NetformError:  # it has left the config
            return True
        if any(self.objections(recipe)):
            return True
        return any(self.is_behind(path, verdicts) for path in earlier_jobs(record))


def accept_as_current(job: Any) -> None:
    """For --touch: record the files of one of Snakemake's jobs, as they are, as the result of today's recipe."""
    recipe, outputs = json.loads(job.params.recipe)["recipe"], digests(job.output)
    if None not in outputs.values():
        before = Record.of(recipe["output"])
        inputs = digests(path for path in job.input if path not in job.input.get("raw", []))
        Record(recipe, digests(raw_files_of(recipe)), inputs, outputs, before.seconds if before else 0).save()
