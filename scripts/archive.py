"""Pack a replication package."""

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.project.archive import build_archive
from netform.project.packing import PackingList


def run(step: Step) -> Files:
    packing = PackingList(**step.given)
    step.also_read.extend([*packing.own_code, *packing.config_files])
    return {"replication.zip": build_archive(step.settings("study"), packing)}
