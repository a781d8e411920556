"""The arguments of the scripts that fit an analysis."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ChainArguments:
    analysis: str
    seed: int
    chain: int  # its number, from 0


@dataclass(frozen=True)
class EstimateArguments:
    analysis: str
    seed: int
