"""What a paper takes from a result: tables and figures with their captions, and numbers to quote in the text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from netform.content.cells import count, significant
from netform.content.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Exhibit:
    kind: str  # the start of its file names
    caption: str
    content: "Table | Figure"
    warnings: Sequence[str] = ()  # for the top of its part of the report


class Quoted(NamedTuple):
    """A number in numbers.tex."""

    key: list[str]  # its parts, as in ["analysis", "homophily", "kin", "estimate"]
    text: str


def quoted(key: list[str], value: float | None) -> Quoted:
    if value is None or isinstance(value, int):
        return Quoted(key, count(value))
    return Quoted(key, significant(value))


def data_notes(simulated: bool) -> list[str]:
    """What every table of a dataset, or of estimates from it, says of the data."""
    return ["The data are simulated."] if simulated else []
