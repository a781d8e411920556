"""How results are shown. Changing any of these reruns no estimation."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from netform.base.errors import MisplacedError, counted, suggestion
from netform.base.settings import OneOrMany, Settings, Texts
from netform.content.labels import Cell, Label

_USUAL_STAR_LEVELS = [0.10, 0.05, 0.01]
_MOST_STARS = 4

Title = Annotated[str, Field(min_length=1)]
Beneath = Literal["std_error", "interval", "p_value", "statistic", "nothing"]


class Layout(Settings):
    label: Label | None = None
    labels: dict[str, Label] = Field(default_factory=dict)
    digits: int = Field(3, ge=1, le=10)
    stars: bool | list[float] = False
    note: Label | None = None
    odds_ratios: bool = False
    log_likelihood: bool | None = None  # whether it has a row; by default, in the tables that have hypotheses

    @field_validator("stars", mode="wrap")
    @classmethod
    def _levels_are_p_values(cls, given: object, convert: ValidatorFunctionWrapHandler) -> bool | list[float]:
        advice = f"give true, or up to {_MOST_STARS} different levels between 0 and 1, as in [0.05, 0.01, 0.001]"
        try:
            stars = convert(given)
        except ValidationError:
            raise ValueError(advice) from None
        if isinstance(stars, list):
            are_distinct = len(set(stars)) == len(stars)
            if len(stars) > _MOST_STARS or not are_distinct or not all(0 < level < 1 for level in stars):
                raise ValueError(advice)
        return stars

    @property
    def star_levels(self) -> list[float]:
        """The p-value below which an estimate gets one star, then two, and so on."""
        if isinstance(self.stars, list):
            return sorted(self.stars, reverse=True)
        return _USUAL_STAR_LEVELS if self.stars else []

    def label_of(self, name: str) -> str:
        return self.labels.get(name, name)


class EstimatesLayout(Layout):
    """Of a table with a row for each term."""

    keep: Texts = Field(default_factory=list)
    drop: Texts = Field(default_factory=list)
    order: Texts = Field(default_factory=list)
    subheadings: dict[Title, Texts] = Field(default_factory=dict)
    beneath: Annotated[list[Beneath], OneOrMany] | None = None
    decimals: int | None = Field(None, ge=0, le=10)
    rows: dict[str, Annotated[list[Cell], OneOrMany]] = Field(default_factory=dict)
    foot: Texts | None = None
    automatic_notes: Literal["all", "method", "none"] = "all"
    sideways: bool = False

    @model_validator(mode="after")
    def _beneath_can_be_shown(self) -> Self:
        if self.odds_ratios and "std_error" in self.lines_beneath:
            raise MisplacedError(("beneath",), "an odds ratio is too skewed for a standard error; use `interval`")
        if self.beneath and "nothing" in self.beneath and len(self.beneath) > 1:
            raise MisplacedError(("beneath",), "`nothing` stands alone")
        return self

    @property
    def lines_beneath(self) -> list[Beneath]:
        if self.beneath is None:
            return ["interval" if self.odds_ratios else "std_error"]
        return [line for line in dict.fromkeys(self.beneath) if line != "nothing"]

    def check_rows(self, columns: int) -> None:
        for name, cells in self.rows.items():
            if len(cells) not in (1, columns):
                problem = f"has {counted(len(cells), 'value')} for {counted(columns, 'column')}"
                raise MisplacedError(("rows", name), f"{problem}; give one for each column, or one for all")


class ColumnLayout(BaseModel):
    """What an analysis brings along to its column of a comparison."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    label: Label
    rows: dict[str, list[Label]]


class SideBySide(EstimatesLayout):
    """Of a table with a column for each of several fits."""

    headings: Annotated[list[Cell], OneOrMany] | None = None
    spans: Annotated[list[dict[str, Texts]], OneOrMany] = Field(default_factory=list)  # for each line, from the top

    def check_columns(self, panels: Sequence[Sequence[str | None]]) -> None:
        """`panels` has the names of each panel's columns."""
        columns = len(panels[0])
        if any(len(names) != columns for names in panels):
            raise MisplacedError(("panels",), "each needs the same number of columns; write null for an empty one")
        self.check_rows(columns)
        if self.headings is not None and len(self.headings) != columns:
            problem = f"has {counted(len(self.headings), 'heading')} for {counted(columns, 'column')}"
            raise MisplacedError(("headings",), problem)
        self.spanning_headings(panels)

    def spanning_headings(self, panels: Sequence[Sequence[str | None]]) -> list[list[str | None]]:
        """For each line of `spans`, the heading that is above each column."""
        lines = []
        for spans in self.spans:
            line: list[str | None] = [None] * len(panels[0])
            for heading, columns in spans.items():
                for column in columns:
                    place = _place_of(column, panels)
                    if line[place] not in (None, heading):
                        raise MisplacedError(("spans",), f"{column!r} is under both {line[place]!r} and {heading!r}")
                    line[place] = heading
            lines.append(line)
        return lines


class Comparison(SideBySide):
    """Several analyses side by side."""

    analyses: Texts = Field(default_factory=list)
    panels: dict[Title, Annotated[list[str | None], OneOrMany, Field(min_length=1)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _columns_agree(self) -> Self:
        if self.analyses and self.panels:
            raise MisplacedError(("panels",), "give `analyses` or `panels`, not both")
        if not self.compared:
            raise MisplacedError(("analyses",), "is required, unless there are `panels`")
        self.check_columns(list(self.names_by_panel.values()))
        return self

    @property
    def names_by_panel(self) -> dict[str, list[str | None]]:
        """A table without panels is one panel without a title."""
        return self.panels or {"": list(dict.fromkeys(self.analyses))}

    @property
    def compared(self) -> list[str]:
        """Each analysis once, in the order of the panels and their columns."""
        return list(dict.fromkeys(name for names in self.names_by_panel.values() for name in names if name))


def _place_of(column: str, panels: Sequence[Sequence[str | None]]) -> int:
    """From 0, of a column that is given by its name, or else by its number from 1."""
    for names in panels:
        if column in names:
            return names.index(column)
    numbers = [str(number) for number in range(1, len(panels[0]) + 1)]
    if column in numbers:
        return numbers.index(column)
    choices = [name for names in panels for name in names if name]
    raise MisplacedError(("spans",), f"the table has no column {column!r}. {suggestion(column, choices + numbers)}")
