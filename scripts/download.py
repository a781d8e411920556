"""Fetch the public files that are not in place yet."""

from pathlib import Path

from netform.pipeline.step import Step
from netform.project.download import fetch

with Step(snakemake.params.recipe) as step:
    for path, url, sha256 in step.arguments["files"]:
        fetch(url, Path(path).expanduser(), sha256)
    step.save({step.output.name: step.arguments})
