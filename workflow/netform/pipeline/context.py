"""What an analysis is given when it runs as a step."""

from netform.models.results import Context
from netform.panel import load_panel
from netform.pipeline.step import Step
from netform.streams import stream


def context_of(step: Step, threads: int) -> Context:
    return Context(
        load_panel=lambda: load_panel(step.input("panel").path),
        extract=step.input("extract") if step.needs("extract") else {},
        chains=[step.input(f"chain_{number}") for number in range(step.arguments.get("chains", 0))],
        threads=threads,
        rng=stream(step.arguments["seed"], "analysis", step.arguments["name"], step.arguments.get("chain", "all")),
    )
