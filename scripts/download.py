"""Fetch the public files that are not in place yet."""

from pathlib import Path

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.project.download import fetch


def run(step: Step) -> Files:
    for name, url, sha256 in step.arguments["files"]:
        fetch(url, path := Path(name).expanduser(), sha256)
        step.also_read.append(str(path))
    return {step.output_names[0]: step.arguments}
