"""How much room a table will take in LaTeX, estimated without running it. All widths are in ems."""

import math
import re
from collections import Counter
from dataclasses import dataclass

from netform.content.cells import Number
from netform.content.table import Table
from netform.rendering.escaping import escape

ROUNDING = 1e-9  # so that a text fits a column that was measured from it
NARROWEST_NOTES = 24


@dataclass(frozen=True)
class _FontSize:
    """Its limits hold for the 345-point line of a 10-point article, and the 390 of a 12-point one."""

    name: str
    line_width: float
    lines: int  # on a page, with room for a caption


_SMALL = _FontSize("small", 35.0, 44)
_FOOTNOTE = _FontSize("footnotesize", 40.0, 51)
_SCRIPT = _FontSize("scriptsize", 44.0, 61)

_COLUMN_GAP = 0.9  # twice the template's \tabcolsep
_WRAPPED_STUB = 14.0
_WRAPPED_CELL = 5.5
_LONGEST_WHOLE_WORD = 9
_LONGEST_ESCAPE = 40  # characters of LaTeX; a longer one is the fallback that prints a code such as [U+5317]


def width_of(text: str) -> float:
    return sum(map(_character_width, text))


def _character_width(char: str) -> float:
    """Roughly that of Computer Modern."""
    if len(escape(char)) > _LONGEST_ESCAPE:
        return 5.0
    if char in "iljtfr.,:;()[]'! -":
        return 0.36
    if char in "mwMW%&@−<>":
        return 0.9
    return 0.76 if char.isupper() else 0.54


@dataclass(frozen=True)
class Shape:
    """The characters of a number before its decimal point and from there on, every digit taken as 0."""

    before: Counter[str]
    after: Counter[str]


def shape_of(number: str) -> Shape:
    zeros = re.sub(r"\d", "0", number)
    whole_part = re.match(r"[(\[]?−?[0,]*", zeros)
    assert whole_part
    return Shape(Counter(whole_part[0]), Counter(zeros[whole_part.end() :]))


def common_shape(cells: list[str]) -> Shape:
    """The fewest characters that hold every number among the cells."""
    before = Counter[str]()
    after = Counter[str]()
    for cell in cells:
        if isinstance(cell, Number):
            shape = shape_of(cell)
            before |= shape.before
            after |= shape.after
    return Shape(before, after)


@dataclass(frozen=True)
class Plan:
    widths: list[float]  # by column
    blocks: list[list[int]]  # the columns of each; a table that is too wide becomes several, one above the other
    width: float  # of the widest block
    font_size: str


def plan_of(table: Table) -> Plan:
    """In turn, until it fits: a smaller font, wrapped cells, a smaller font again, and blocks."""
    columns = range(len(table.header[0]))
    widths = [_column_width(table, column, wrap=False) for column in columns]
    if _block_width(widths, list(columns)) > _FOOTNOTE.line_width:
        widths = [_column_width(table, column, wrap=True) for column in columns]
    blocks = _blocks(widths, table.stubs)
    width = max(_block_width(widths, block) for block in blocks)
    lines = sum(_lines(table, widths, block) for block in blocks)
    lines += int(width_of(joined_notes(table)) / max(width, NARROWEST_NOTES))
    for size in (_SMALL, _FOOTNOTE, _SCRIPT):
        if lines <= size.lines and width <= size.line_width:
            return Plan(widths, blocks, width, size.name)
    return Plan(widths, blocks, width, "tiny")


def joined_notes(table: Table) -> str:
    return " ".join(note for note in table.notes if note)


def _column_width(table: Table, column: int, wrap: bool) -> float:
    cells = [row[column] for row in table.header]
    numbers_width = 0.0
    for section in table.sections:
        own_cells = [row[column] for row in section.rows]
        shape = common_shape(own_cells)
        numbers_width = max(numbers_width, width_of("".join((shape.before + shape.after).elements())))
        cells += own_cells
    width = max(map(width_of, cells))
    if wrap and column < table.stubs:
        width = min(width, _WRAPPED_STUB)
    elif wrap:
        words = [word for cell in cells for word in re.findall(r"\[.*\]|[^ -]+-?", cell)]  # an interval is one word
        longest_word = min(max(map(width_of, words), default=0), _LONGEST_WHOLE_WORD)
        width = min(width, max(_WRAPPED_CELL, longest_word))
    return max(width, numbers_width)


def _block_width(widths: list[float], block: list[int]) -> float:
    return sum(widths[column] + _COLUMN_GAP for column in block) - _COLUMN_GAP


def _blocks(widths: list[float], stubs: int) -> list[list[int]]:
    """The fewest blocks that each fit the line. Every one repeats the stubs."""
    others = range(stubs, len(widths))
    for count in range(1, len(others) + 1):
        each = math.ceil(len(others) / count)
        blocks = [[*range(stubs), *others[first : first + each]] for first in range(0, len(others), each)]
        if each == 1 or all(_block_width(widths, block) <= _SCRIPT.line_width for block in blocks):
            return blocks
    return [list(range(stubs))]


def _lines(table: Table, widths: list[float], block: list[int]) -> int:
    """A block's height. A rule counts as a line."""
    rows = list(table.header)
    lines = 0
    for section in table.sections:
        if section.rows:
            rows += section.rows
            lines += 2 if section.title else 1
    for row in rows:
        by_cell = [math.ceil(width_of(row[column]) / widths[column] - ROUNDING) for column in block if widths[column]]
        lines += max([1, *by_cell])
    return lines
