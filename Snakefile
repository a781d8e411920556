# netform: raw edge lists -> panels -> descriptives -> extracts -> estimates -> Monte Carlo -> tables.
#
# In every rule, `step` stands for a script in scripts/. `step.params` holds the job's recipe: its settings, code and
# libraries. `step.rerun_if_changed` adds no file; it has the job rerun if what it read or wrote has other content now.
# `build` knows the study, and lists the inputs that vary with it: see workflow/netform/pipeline/build.py.

# A Snakefile that includes this one shares its variables, and gets its own values back at the end.
netform_outer_variables = dict(globals())

import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.snakefile).parent / "workflow"))

from netform.examples.catalog import EXAMPLES
from netform.models.registry import MODELS
from netform.pipeline.snakefile import any_of, restore, start
from netform.study import layout
from netform.study.environment import COMMAND as NETFORM_JOB

# There is no `configfile:` directive, which would merge config.yaml into a --configfile instead of being replaced by it.
build = start(workflow, config, Path(workflow.snakefile))


if build.placement.may_define_all():

    rule all:
        input:
            build.targets.default_files(),


include: "workflow/rules/panels.smk"
include: "workflow/rules/descriptives.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/monte_carlo.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/report.smk"


netform_own_rules = build.own_rule_files()
restore(globals(), netform_outer_variables)


# The user's own rules, from the config's `include`.
for netform_file in netform_own_rules:

    include: netform_file
