"""The directives that all rules which run a script have in common.

Snakemake passes each of these functions the arguments that it asks for by name, so the names matter.
"""

import json
from collections.abc import Callable
from dataclasses import asdict

from snakemake.iocontainers import InputFiles, OutputFiles, Wildcards
from snakemake.workflow import Workflow

from netform.base.errors import exiting_on_error
from netform.pipeline import resources
from netform.pipeline.audit import Audit
from netform.pipeline.inputs import Inputs
from netform.study.config import Study
from netform.study.recipe import Recipe
from netform.study.recipe_book import RecipeBook


class RuleParts:
    def __init__(
        self, step: str, workflow: Workflow, study: Study, recipes: RecipeBook, audit: Audit, inputs: Inputs
    ) -> None:
        self._step = step
        self._workflow = workflow
        self._study = study
        self._recipes = recipes
        self._audit = audit
        self._inputs = inputs

    def rerun_if_changed(self, wildcards: Wildcards) -> list[str]:
        """Adds no input. It has Snakemake rerun the job, as --forcerun would, if the job's record does not hold.

        It is an input function because only those are called before Snakemake decides what to run.
        """
        if self._workflow.is_main_process and self._workflow.dag is not None:
            outputs = self._audit.outputs_to_rebuild(self._recipe(wildcards))
            self._workflow.dag.forcefiles.update(outputs)
        return []

    @property
    def params(self) -> dict[str, Callable[..., str]]:
        """Each is a JSON object with some of a `Step`'s fields. Snakemake compares only the recipe between runs."""
        return {"recipe": self._recipe_as_json, "declared": _declared_as_json}

    @property
    def resources(self) -> dict[str, Callable[[Wildcards, int], int]]:
        return {"mem_mb": self._memory_mb, "runtime": self._minutes}

    def threads(self, wildcards: Wildcards) -> int:
        analysis = self._study.analyses.get(wildcards.get("analysis"))
        simulates = analysis is not None and analysis.is_random
        dataset = self._inputs.dataset_of(wildcards)
        megabytes_of_links = resources.megabytes_of([dataset.edges]) if dataset else 0
        return resources.threads(megabytes_of_links, simulates)

    def _recipe(self, wildcards: Wildcards) -> Recipe:
        with exiting_on_error():
            return self._recipes.of(self._step, dict(wildcards.items()))

    def _recipe_as_json(self, wildcards: Wildcards) -> str:
        return json.dumps({"recipe": asdict(self._recipe(wildcards))}, sort_keys=True)

    def _memory_mb(self, wildcards: Wildcards, attempt: int) -> int:
        return resources.memory_mb(self._step, self._megabytes(wildcards), attempt)

    def _minutes(self, wildcards: Wildcards, attempt: int) -> int:
        return resources.minutes(self._step, self._megabytes(wildcards), attempt)

    def _megabytes(self, wildcards: Wildcards) -> float:
        dataset = self._inputs.dataset_of(wildcards)
        return resources.megabytes_of(dataset.files) if dataset else 0


def _declared_as_json(wildcards: Wildcards, input: InputFiles, output: OutputFiles, threads: int) -> str:
    inputs = {}
    for name, paths in input.items():
        inputs[name] = [paths] if isinstance(paths, str) else list(paths)
    return json.dumps({"inputs": inputs, "outputs": list(output), "threads": threads})
