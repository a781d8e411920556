"""What an analysis is given when it runs as a step."""

from netform.models.results import Context
from netform.panel import load_panel
from netform.pipeline.step import Step
from netform.streams import stream


def context_of(step: Step, analysis: str, chain: int | None = None) -> Context:
    return Context(
        load_panel=lambda: load_panel(step.folder("panel").path),
        chains=step.folders("chains"),
        threads=step.threads,
        rng=stream(step.arguments["seed"], "analysis", analysis, "all" if chain is None else chain),
    )
