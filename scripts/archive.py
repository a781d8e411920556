"""Pack a replication package."""

from netform.pipeline.step import Step
from netform.project.archive import build_archive
from netform.project.packing import PackingList
from netform.storage import Files


def run(step: Step) -> Files:
    return {"replication.zip": build_archive(step.settings("study"), PackingList(**step.given))}
