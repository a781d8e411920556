"""What an analysis is given when it runs as a step."""

from netform.base.streams import stream
from netform.jobs.step import Step
from netform.models.fitting.results import Context
from netform.networks.panel import load_panel


def context_of(step: Step, analysis: str, chain: int | None = None) -> Context:
    return Context(
        load_panel=lambda: load_panel(step.folder("panel").path),
        chains=step.folders("chains"),
        threads=step.threads,
        rng=stream(step.arguments["seed"], "analysis", analysis, "all" if chain is None else chain),
    )
