"""What the Snakefile and its rules are given: the study, each rule's inputs, and each step's parameters."""

import gc
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from netform.base.errors import NetformError, exiting_on_error
from netform.pipeline import read_only, resources
from netform.pipeline.audit import Audit
from netform.pipeline.inputs import Inputs
from netform.pipeline.makers import Makers
from netform.pipeline.origin import origin_of
from netform.pipeline.own_records import OwnRecords
from netform.pipeline.watcher import Watcher
from netform.reading.paths import matching_files
from netform.study.chapters import Chapter, by_rule, chapters_of
from netform.study.environment import share_with_jobs
from netform.study.layout import report_files
from netform.study.recipes import Recipes


def any_of(names: Iterable[str]) -> str:
    """A wildcard constraint that matches these names alone."""
    choices = list(map(re.escape, names))
    return f"(?:{'|'.join(choices)})" if choices else "(?!)"


class Build:
    def __init__(self, workflow: Any, config: dict[str, Any], snakefile: Path) -> None:
        self.workflow, self.snakefile = workflow, snakefile
        self.is_main = Path(workflow.main_snakefile).resolve() == snakefile.resolve()
        if workflow.modifier.modify_path("results/", "output") != "results/":
            raise NetformError("netform writes under results/, so its module takes no prefix. Use --directory.")
        self.origin = origin_of(workflow, config, self.is_main)
        self.study = self.origin.study()
        self.chapters = list(chapters_of(self.study))
        self.makers = Makers(workflow)
        self.own_records = OwnRecords(workflow, self.makers)
        self.recipes = Recipes(self.study, self.chapters)
        self.inputs = Inputs(self.study, self.chapters, self.makers)
        self.audit = Audit(self.recipes, self.makers, self.own_records)
        self.reasons: dict[str, str] = {}  # by output: why the audit asked for it to be rebuilt

    def step(self, name: str) -> "RuleParts":
        """For a rule that runs scripts/<name>.py."""
        return RuleParts(self, name)

    def table_rules(self, kind: str) -> dict[str, list[Chapter]]:
        return by_rule(self.chapters, kind)

    def default_files(self) -> list[str]:
        report = report_files(None) if None in self.inputs.targets else []
        return [*report, *self.study.also_build]

    def own_rule_files(self) -> list[str]:
        with exiting_on_error():
            return [str(match.path.absolute()) for path in self.study.include for match in matching_files(path)]

    def may_define_all(self) -> bool:
        """A Snakefile that includes netform's shares its names, and often has an `all` of its own."""
        if self.is_main or not self.workflow.modifier.is_main_snakefile():
            return True
        text = Path(self.workflow.main_snakefile).read_text(encoding="utf-8")
        return not (self.workflow.is_rule("all") or re.search(r"^\s*rule\s+all\s*:", text, re.MULTILINE))

    def named_targets(self) -> list[str]:
        targets = [target for target in self.inputs.targets if target]
        with exiting_on_error():
            if self.is_main and (taken := [target for target in targets if self.workflow.is_rule(target)]):
                raise NetformError(f"the target {taken[0]!r} is already the name of a rule. Choose another.")
        return targets

    def packing_list(self, wildcards: Any, output: Any) -> str:
        """The archive's parameter. Taking `output` tells Snakemake not to compare it between runs."""
        from netform.pipeline.tracing import packing_list  # only an archive needs it

        with exiting_on_error():
            return json.dumps({"given": asdict(packing_list(self))})


class RuleParts:
    """The directives that all rules which run a script have in common."""

    def __init__(self, build: Build, step: str) -> None:
        self._build, self._step = build, step

    def _recipe(self, wildcards: Any) -> dict[str, Any]:
        with exiting_on_error():
            return self._build.recipes.of(self._step, dict(wildcards.items()))

    def rerun_if_changed(self, wildcards: Any) -> list[str]:
        """Adds no input. It has Snakemake rerun the job, as --forcerun would, if the job's record does not hold.

        It is an input function because only those are called before Snakemake decides what to run.
        """
        build = self._build
        if build.workflow.is_main_process and build.workflow.dag is not None:
            recipe = self._recipe(wildcards)
            reasons = dict(build.audit.objections(recipe))
            if self._step == "archive":
                reasons[recipe["output"]] = "an archive is always packed afresh"
            build.workflow.dag.forcefiles.update(reasons)
            build.reasons |= reasons
        return []

    @staticmethod
    def _declared(wildcards: Any, input: Any, output: Any, threads: int) -> str:
        inputs = {name: [paths] if isinstance(paths, str) else list(paths) for name, paths in input.items()}
        return json.dumps({"inputs": inputs, "outputs": list(output), "threads": threads})

    @property
    def params(self) -> dict[str, Callable[..., str]]:
        """Each is a JSON object with some of a `Step`'s fields. Snakemake compares only the recipe between runs."""
        return {"recipe": lambda wildcards: json.dumps({"recipe": self._recipe(wildcards)}), "declared": self._declared}

    def _megabytes(self, wildcards: Any) -> float:
        return resources.megabytes_of(self._build.inputs.dataset_files(wildcards))

    def threads(self, wildcards: Any) -> int:
        analysis = self._build.study.analyses.get(wildcards.get("analysis"))
        edges = self._build.inputs.dataset_files(wildcards)[:1]
        return resources.threads(resources.megabytes_of(edges), simulates=analysis is not None and analysis.is_random)

    @property
    def resources(self) -> dict[str, Callable[[Any, int], int]]:
        return {
            "mem_mb": lambda wildcards, attempt: resources.memory_mb(self._step, self._megabytes(wildcards), attempt),
            "runtime": lambda wildcards, attempt: resources.minutes(self._step, self._megabytes(wildcards), attempt),
        }


def start(workflow: Any, config: dict[str, Any], snakefile: Path) -> Build:
    """Read and check the config, and follow the run. A mistake ends it here, in one line."""
    gc.freeze()  # Snakemake's own objects last as long as the run, and searching them for garbage is slow
    with exiting_on_error():
        build = Build(workflow, config, snakefile)
        if build.is_main or (build.study.user and "user" not in config):
            config["user"] = build.study.user
        if watcher := Watcher.at_work():  # each `use rule` reads a module again
            if watcher.build.study != build.study:
                raise NetformError("two studies cannot share results/. Give each its own --directory.")
            return watcher.build
    share_with_jobs()
    if workflow.is_main_process:
        if workflow.output_settings.dryrun and read_only.is_read_only():
            read_only.move_to_a_mirror()
        Watcher(build).attach()
    return build


def restore(variables: dict[str, Any], outer: dict[str, Any]) -> None:
    """Snakefiles share their variables. This leaves those of before, and those whose names start with `netform`."""
    for name in variables.keys() - outer.keys():
        if not name.lower().startswith("netform"):
            del variables[name]
    variables.update(outer)
