"""What an analysis is given when it runs as a step."""

from netform.base.streams import stream
from netform.jobs.step import Step
from netform.models.fitting.results import Context
from netform.reading.stored_panel import load_panel


def context_of(step: Step, seed: int, name: str, chain: int | None = None) -> Context:
    """The seed, the name in the config and the chain's number pick its random stream."""
    panel = load_panel(step.folder("panel").path) if step.has_input("panel") else None
    return Context(
        data=panel,
        chains=[folder.frame("draws.parquet") for folder in step.folders("chains")],
        threads=step.threads,
        rng=stream(seed, "analysis", name, "all" if chain is None else chain),
    )
