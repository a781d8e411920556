# netform: raw edge lists -> panels -> descriptives -> extracts -> estimates -> Monte Carlo -> tables.

import os
import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
sys.path.insert(0, str(ROOT / "workflow"))
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [sys.path[0], os.environ.get("PYTHONPATH")]))

from netform.errors import NetformError
from netform.examples.catalog import EXAMPLES
from netform.models.registry import MODELS
from netform.pipeline.config import load_study
from netform.pipeline.plan import DESCRIPTIVE_FILES, EXPERIMENT_FILES, PANEL_FILES, Plan
from netform.pipeline.scheduling import Schedule, any_of

# There is no `configfile:` directive, which would merge config.yaml into a --configfile instead of being replaced by it.
default_config = Path("config.yaml") if Path("config.yaml").exists() else ROOT / "config.yaml"
try:
    config_files = list(workflow.overwrite_configfiles or [default_config])
    study = load_study(config_files, workflow.config_settings.config)
    schedule = Schedule(Plan(study, ROOT / "scripts", config_files), ignore_date=ancient)
    if workflow.is_main_process:
        schedule.wind_clock()
        schedule.warn_of_leftovers()
except NetformError as error:
    sys.exit(f"netform: {error}")
inputs, recipe, demands = schedule.inputs, schedule.recipe, schedule.demands


wildcard_constraints:
    dataset=any_of(study.datasets),
    analysis=any_of(study.analyses),
    table=any_of(study.tables),
    suffix="(_[A-Za-z0-9_]+)?",
    experiment=any_of(study.monte_carlo),


onstart:
    schedule.start()


onsuccess:
    schedule.report_success()


onerror:
    schedule.report_failure()


rule all:
    input:
        schedule.goal(),


include: "workflow/rules/panels.smk"
include: "workflow/rules/descriptives.smk"
include: "workflow/rules/extracts.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/monte_carlo.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/report.smk"
