"""One fit, as a column of a table of estimates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from netform.models.exhibits.stored import Coefficient
from netform.models.fitting.summary import FitSummary, Hypothesis


@dataclass(frozen=True)
class Column:
    title: str
    coefficients: Sequence[Coefficient]
    fit: FitSummary
    notes: Sequence[str] = ()  # on the data
    hypotheses: Sequence[Hypothesis] = ()
    name: str | None = None  # of its analysis
    dataset: str = ""
    rows: Mapping[str, Sequence[str]] = field(default_factory=dict)  # its analysis's own, with one value each

    def coefficient(self, term: str) -> Coefficient | None:
        return next((row for row in self.coefficients if row.term == term), None)


EMPTY = Column("", [], FitSummary({}, []))  # where a panel has no fit


@dataclass(frozen=True)
class Panel:
    """Fits that stand side by side. Most tables are one panel, without a title."""

    title: str
    columns: Sequence[Column]


def columns_in(panels: Sequence[Panel]) -> list[Column]:
    return [column for panel in panels for column in panel.columns if column is not EMPTY]


def column_numbers(columns: int) -> list[str]:
    return [f"({number})" for number in range(1, columns + 1)]
