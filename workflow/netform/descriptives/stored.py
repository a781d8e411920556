"""The two JSON files among a dataset's descriptives. Their keys are these fields."""

from dataclasses import dataclass

from netform.networks.network import Wave

DISTANCES_ARE_SAMPLED = "Distances are estimated"  # how the note starts that the table of distances repeats

AttributeValue = bool | int | float | str | None


@dataclass(frozen=True)
class Facts:
    """descriptives.json."""

    wave: Wave  # that attributes, centrality and the drawing cover
    directed: bool
    beta: float  # of the social multiplier
    notes: list[str]  # on what was sampled or left out
    two_mode: bool = False


@dataclass(frozen=True)
class Drawing:
    """drawing.json. It has no ids: the nodes that are drawn are numbered from 0."""

    group: str
    of: int  # how many nodes the group has in this wave
    degrees: list[int]  # [node]: in the whole group
    links: list[list[int]]  # pairs
    colour: str | None  # the attribute that colours the nodes
    colours: list[AttributeValue] | None  # [node]: its value
    sources: int | None = None  # with two modes: how many of the nodes, which come first
