"""What Snakemake cannot see, since it goes by dates and by its own memory in .snakemake/.

The audit compares contents with the records. It can only add a reason to rerun a job, and never takes one away.
"""

import json

from snakemake.jobs import Job

from netform.base.errors import NetformError
from netform.pipeline.own_rules.makers import Makers
from netform.pipeline.own_rules.records import OwnRecords
from netform.study.digests import digest, digests
from netform.study.recipe import Recipe
from netform.study.recipe_book import RecipeBook
from netform.study.records import Record, raw_files_of


class Audit:
    def __init__(self, recipes: RecipeBook, makers: Makers, own_records: OwnRecords) -> None:
        self._recipes = recipes
        self._makers = makers
        self._own_records = own_records
        self.reasons: dict[str, str] = {}  # by output: why the audit has asked for it to be rebuilt

    def outputs_to_rebuild(self, recipe: Recipe) -> list[str]:
        """The job's own first output, and those of the user's rules before it. Their reasons are kept."""
        reasons = {}
        if objection := self._objection(recipe):
            reasons[recipe.output] = objection
        reasons |= self._objections_to_raw_files(recipe)
        if recipe.step == "archive":
            reasons[recipe.output] = "an archive is always packed afresh"
        self.reasons |= reasons
        return list(reasons)

    def is_behind(self, output: str, verdicts: dict[str, bool]) -> bool:
        """Whether a built result, or any before it, is out of date. `verdicts` holds those reached so far."""
        if output not in verdicts:
            verdicts[output] = False  # while its own is being reached
            verdicts[output] = self._verdict(output, verdicts)
        return verdicts[output]

    def _verdict(self, output: str, verdicts: dict[str, bool]) -> bool:
        record = Record.of(output)
        if record is None:
            return True
        try:
            recipe = self._recipes.of(record.recipe.step, record.recipe.wildcards)
        except NetformError:  # it has left the config
            return True
        if self._objection(recipe) or self._objections_to_raw_files(recipe):
            return True
        return any(self.is_behind(earlier, verdicts) for earlier in record.earlier_jobs())

    def _objection(self, recipe: Recipe) -> str | None:
        """Why what is on disk is not the result of this recipe; None if it is."""
        record = Record.of(recipe.output)
        if record is None:
            return "it has not been built"
        if record.recipe.libraries != recipe.libraries:
            return "a library has changed"
        if record.recipe.code != recipe.code:
            return "netform's code has changed"
        if record.recipe != recipe:
            return "its settings have changed"
        if added := set(raw_files_of(recipe)) - set(record.raw_files):
            return f"{min(added)} is new"
        return self._changed_file(record)

    def _changed_file(self, record: Record) -> str | None:
        recorded = record.raw_files | record.inputs | record.outputs
        for path, before in recorded.items():
            now = digest(path)
            if now == before:
                continue
            if now is not None:
                return f"{path} has changed"
            if not self._makers.is_temporary(path):
                return f"{path} is gone"
        return None

    def _objections_to_raw_files(self, recipe: Recipe) -> dict[str, str]:
        """To those that the user's rules make, and to what they are made from."""
        reasons: dict[str, str] = {}
        for path in recipe.raw_paths:
            reasons |= self._own_records.objections(self._makers.files_for(path))
        return reasons


def accept_as_current(job: Job) -> None:
    """For --touch: record a job's files, as they are, as the result of today's recipe."""
    outputs = digests(job.output)
    if None in outputs.values():
        return
    recipe = Recipe(**json.loads(job.params.recipe)["recipe"])
    raw_inputs = job.input.get("raw", [])
    inputs = digests(path for path in job.input if path not in raw_inputs)
    before = Record.of(recipe.output)
    seconds = before.seconds if before else 0
    Record(recipe, digests(raw_files_of(recipe)), inputs, outputs, seconds).save()
