"""Raw files to a Parquet panel and its intake report."""

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.reading.dataset import read_dataset
from netform.reading.settings import Dataset
from netform.reading.stored_panel import panel_files


def run(step: Step) -> Files:
    panel, intake = read_dataset(step.settings(Dataset))
    return panel_files(panel) | {"intake.json": intake}
