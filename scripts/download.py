"""Fetch the public files that are not in place yet."""

from pathlib import Path

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.project.download import fetch
from netform.study.arguments.raw_files import DownloadArguments


def run(step: Step) -> Files:
    arguments = step.arguments(DownloadArguments)
    for name, url, sha256 in arguments.files:
        path = Path(name).expanduser()
        fetch(url, path, sha256)
        step.also_read.append(str(path))
    return {step.output_names[0]: arguments}
