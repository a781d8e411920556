"""What the Snakefile and its rules are given: the study, each rule's inputs, and each step's parameters."""

import json
from dataclasses import asdict
from pathlib import Path

from snakemake.iocontainers import OutputFiles, Wildcards
from snakemake.workflow import Workflow

from netform.base.errors import NetformError, exiting_on_error
from netform.pipeline.audit import Audit
from netform.pipeline.inputs import Inputs
from netform.pipeline.origin import Placement, origin_of
from netform.pipeline.own_rules.makers import Makers
from netform.pipeline.own_rules.records import OwnRecords
from netform.pipeline.rule_parts import RuleParts
from netform.pipeline.targets import Targets
from netform.reading.paths import matching_files
from netform.study.chapters import Chapter, Kind, by_rule, chapters_of
from netform.study.config_file import PlainConfig
from netform.study.recipe_book import RecipeBook


class Build:
    def __init__(self, workflow: Workflow, config: PlainConfig, snakefile: Path) -> None:
        """`config` is Snakemake's, and `snakefile` netform's."""
        if workflow.modifier.modify_path("results/", "output") != "results/":
            raise NetformError("netform writes under results/, so its module takes no prefix. Use --directory.")
        self.workflow = workflow
        self.placement = Placement(workflow, snakefile)
        self.origin = origin_of(workflow, config, self.placement.is_main)
        self.study = self.origin.study()
        self.chapters = chapters_of(self.study)
        self.recipes = RecipeBook(self.study, self.chapters)
        self.makers = Makers(workflow)
        self.own_records = OwnRecords(workflow, self.makers)
        self.audit = Audit(self.recipes, self.makers, self.own_records)
        self.targets = Targets(self.study, self.chapters, self.makers)
        self.inputs = Inputs(self.study, self.targets, self.makers)

    def step(self, name: str) -> RuleParts:
        """For a rule that runs scripts/<name>.py."""
        return RuleParts(name, self.workflow, self.study, self.recipes, self.audit, self.inputs)

    def table_rules(self, kind: Kind) -> dict[str, list[Chapter]]:
        return by_rule(self.chapters, kind)

    def own_rule_files(self) -> list[str]:
        files = []
        with exiting_on_error():
            for pattern in self.study.include:
                files += [str(match.path.absolute()) for match in matching_files(pattern)]
        return files

    def named_targets(self) -> list[str]:
        """Each is about to become a rule."""
        names = [target for target in self.targets.all if target]
        with exiting_on_error():
            for name in names:
                if self.placement.is_main and self.workflow.is_rule(name):
                    raise NetformError(f"the target {name!r} is already the name of a rule. Choose another.")
        return names

    def packing_list(self, wildcards: Wildcards, output: OutputFiles) -> str:
        """The archive's parameter. Taking `output` tells Snakemake not to compare it between runs."""
        from netform.pipeline.packing import packing_list  # only an archive needs it

        with exiting_on_error():
            packing = packing_list(self.study, self.placement, self.origin, self.targets, self.makers)
        return json.dumps({"beyond_recipe": asdict(packing)})
