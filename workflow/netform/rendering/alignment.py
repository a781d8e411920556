"""Numbers that line up at the decimal point. Each is padded to the shape of its column, and then centred."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from netform.content.cells import Number
from netform.content.table import Section, Table

_WHOLE_PART = re.compile(r"[(\[]?[<+−]?[0,]*")
_OPENING = "(["
_CLOSING = ")]"


@dataclass(frozen=True)
class Room:
    """On one side of a number: that of these characters, less that of the number's own bracket."""

    characters: str = ""
    less: str = ""

    def in_digits(self, widths: Mapping[str, float]) -> float:
        """`widths` has those of a font's characters that are not as wide as a digit."""
        return sum(widths.get(char, 1) for char in self.characters) - sum(widths.get(char, 1) for char in self.less)


@dataclass(frozen=True)
class Shape:
    """The characters of a number before its decimal point and from there on, every digit taken as 0."""

    before: Counter[str]
    after: Counter[str]

    @property
    def characters(self) -> str:
        return "".join((self.before + self.after).elements())

    def room_around(self, number: str) -> tuple[Room, Room]:
        own = _shape_of(number)
        return _room(self.before, own.before), _room(self.after, own.after)


def shape_in(table: Table, section: Section, column: int) -> Shape:
    return _common_shape(table.aligned_cells(section, column))


def _shape_of(number: str) -> Shape:
    zeros = re.sub(r"\d", "0", number)
    whole_part = _WHOLE_PART.match(zeros)
    assert whole_part
    return Shape(Counter(whole_part[0]), Counter(zeros[whole_part.end() :]))


def _common_shape(cells: Iterable[str]) -> Shape:
    """The fewest characters that hold every number among the cells."""
    shapes = [_shape_of(cell) for cell in cells if isinstance(cell, Number)]
    before = _common_side([shape.before for shape in shapes], _OPENING, wider="−")
    after = _common_side([shape.after for shape in shapes], _CLOSING, wider="*")
    return Shape(before, after)


def _common_side(sides: list[Counter[str]], brackets: str, wider: str) -> Counter[str]:
    """A bracket needs no room of its own if it can stand below another number's minus sign, or its star."""
    common = Counter[str]()
    for side in sides:
        common |= side
    one_has_both = any(wider in side and side.keys() & set(brackets) for side in sides)
    if wider in common and not one_has_both:
        for bracket in brackets:
            del common[bracket]
    return common


def _room(common: Counter[str], own: Counter[str]) -> Room:
    return Room("".join((common - own).elements()), less="".join((own - common).elements()))
