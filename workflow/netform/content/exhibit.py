"""What a paper takes from a result: tables and figures with their captions, and numbers to quote in the text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from netform.content.cells import count, significant
from netform.content.concerns import Concern
from netform.content.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Quoted(NamedTuple):
    """A number in numbers.tex."""

    key: list[str]  # its parts, as in ["analysis", "homophily", "kin", "estimate"]
    text: str


@dataclass(frozen=True)
class Estimate:
    """A term's result, to be compared with what a data update makes of it."""

    term: str
    label: str
    status: str  # in words; or the range, if the data give only that
    estimate: float | None = None
    std_error: float | None = None


@dataclass(frozen=True)
class Findings:
    """What the front of a report takes from an analysis."""

    glance: Table  # its first terms, a line each
    estimates: list[Estimate]


@dataclass(frozen=True)
class Exhibit:
    kind: str  # the start of its file names
    caption: str
    content: "Table | Figure"
    concerns: Sequence[Concern] = ()
    numbers: Sequence[Quoted] = ()  # if a table names none, each of its cells gets a key
    is_prominent: bool = False  # a report folds away all the others but a chapter's first
    findings: Findings | None = None  # of an analysis's main table


def quoted(key: list[str], value: float | None) -> Quoted:
    if value is None or isinstance(value, int):
        return Quoted(key, count(value))
    return Quoted(key, significant(value))


def data_notes(simulated: bool) -> list[str]:
    """What every table of a dataset, or of estimates from it, says of the data."""
    return ["The data are simulated."] if simulated else []
