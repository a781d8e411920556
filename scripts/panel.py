"""Raw files to a Parquet panel and its intake report."""

from netform.pipeline.step import Step
from netform.reading.dataset import read_dataset
from netform.storage import Files


def run(step: Step) -> Files:
    panel, intake = read_dataset(step.settings("dataset"))
    return panel.files() | {"intake.json": intake}
