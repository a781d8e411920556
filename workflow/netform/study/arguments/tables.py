"""The arguments of the scripts that make a chapter's tables and figures. `name` is the chapter's, in the config."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DescriptivesArguments:
    name: str
    title: str
    simulated: bool
    targets: int  # as in the dataset's `describe` block


@dataclass(frozen=True)
class EstimatesArguments:
    name: str
    simulated: bool
    # The job's inputs vary with this. It is in the recipe as the audit compares only those that were read last time.
    rebinned: bool


@dataclass(frozen=True)
class ComparedAnalysis:
    name: str
    layout: str  # a `ColumnLayout` as JSON text, which keeps the order of its rows
    dataset: str  # its label
    simulated: bool
    has_hypotheses: bool


@dataclass(frozen=True)
class ComparisonArguments:
    name: str
    columns: list[ComparedAnalysis]


@dataclass(frozen=True)
class ExperimentArguments:
    name: str
