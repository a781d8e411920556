"""Pack a replication package."""

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.project.archive.build import build_archive
from netform.project.archive.packing import PackingList
from netform.study.config import Study


def run(step: Step) -> Files:
    packing = step.given(PackingList)
    step.also_read.extend(packing.own_code)
    step.also_read.extend(packing.config_files)
    return {"replication.zip": build_archive(step.settings(Study), packing)}
