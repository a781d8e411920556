# netform: raw edge lists -> panels -> descriptives -> extracts -> estimates -> Monte Carlo -> tables.

import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.snakefile).parent / "workflow"))

from netform.examples.catalog import EXAMPLES
from netform.models.registry import MODELS
from netform.pipeline import layout
from netform.pipeline.build import any_of, start

# There is no `configfile:` directive, which would merge config.yaml into a --configfile instead of being replaced by it.
build = start(workflow, config, Path(workflow.snakefile))


if build.may_define_all():

    rule all:
        input:
            build.default_files(),


include: "workflow/rules/panels.smk"
include: "workflow/rules/descriptives.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/monte_carlo.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/report.smk"


# The user's own rules, from the config's `include`.
for own_rules in build.own_rule_files():

    include: own_rules
