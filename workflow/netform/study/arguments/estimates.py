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


@dataclass(frozen=True)
class NamedRestrictions:
    name: str
    restrictions: list[str]


@dataclass(frozen=True)
class HypothesesArguments:
    hypotheses: list[NamedRestrictions]  # a list, since a recipe's keys are sorted
    is_posterior: bool
