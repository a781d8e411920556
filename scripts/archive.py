"""Pack a replication package."""

from pathlib import Path

from netform.pipeline.step import Step
from netform.project.archive import build_archive

with Step(snakemake.params.recipe) as step:
    originals = [Path(path) for path in step.arguments["config_files"]]
    step.save({step.output.name: build_archive(step.settings("study"), originals, step.arguments["reports"])})
