"""What an analysis is given when it runs as a step."""

from netform.base.streams import stream
from netform.jobs.step import Step
from netform.models.fitting.results import Context
from netform.reading.stored_panel import load_panel


def context_of(step: Step, analysis: str, chain: int | None = None) -> Context:
    return Context(
        data=load_panel(step.folder("panel").path) if step.inputs["panel"] else None,
        chains=[folder.frame("draws.parquet") for folder in step.folders("chains")],
        threads=step.threads,
        rng=stream(step.arguments["seed"], "analysis", analysis, "all" if chain is None else chain),
    )
