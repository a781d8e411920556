"""The arguments of the scripts that run an experiment."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ChunkArguments:
    """The replications of one case, from `start` up to but not including `stop`."""

    experiment: str
    seed: int
    case: str
    start: int
    stop: int


@dataclass(frozen=True)
class SummaryArguments:
    chunks: list[str]  # so that the job reruns when it has other chunks to gather
    published: str | None  # the design, if its paper's figures apply
