"""How a table is fitted to the page of a plain article, without running LaTeX. All widths are in ems."""

import math
import re
from dataclasses import dataclass, replace
from enum import Enum

from netform.content.cells import Number
from netform.content.table import Section, Table
from netform.rendering.alignment import shape_in
from netform.rendering.widths import ROUNDING, lines_of, width_of, word_widths

NARROWEST_NOTES = 24


@dataclass(frozen=True)
class FontSize:
    """Its limits hold for an article at 10, 11 or 12 points. Those on lines leave room for a caption."""

    command: str
    line_width: float
    lines: int
    line_width_sideways: float
    lines_sideways: int


SMALL = FontSize(r"\small", 35.5, 44, 50.0, 26)
_FOOTNOTE = FontSize(r"\footnotesize", 38.8, 51, 54.5, 30)
_SCRIPT = FontSize(r"\scriptsize", 42.2, 61, 63.5, 37)
# At these sizes a star takes more than its usual share, so their lines are taken as a little shorter.
_SIX_POINTS = FontSize(r"\fontsize{6}{7}\selectfont", 45.5, 72, 71.0, 43)
_TINY = FontSize(r"\tiny", 47.0, 76, 71.0, 48)
_SIZES = (SMALL, _FOOTNOTE, _SCRIPT, _SIX_POINTS, _TINY)


class _Breaks(Enum):
    """Where a cell may be broken over lines."""

    NOWHERE = 0
    OUTSIDE_INTERVALS = 1
    AT_SPACES = 2
    WITHIN_WORDS = 3


@dataclass(frozen=True)
class _Attempt:
    size: FontSize
    breaks: _Breaks
    gap: float = 0.9  # between columns
    narrowest_stub: float = 14.0
    aligns_numbers: bool = True  # if not, each is centred, and the column is only as wide as its widest


# Each is tried in turn, until the table fits the line.
_ATTEMPTS = (
    _Attempt(SMALL, _Breaks.NOWHERE),
    _Attempt(SMALL, _Breaks.OUTSIDE_INTERVALS),
    _Attempt(_FOOTNOTE, _Breaks.OUTSIDE_INTERVALS),
    _Attempt(_FOOTNOTE, _Breaks.OUTSIDE_INTERVALS, gap=0.6, narrowest_stub=9),
    _Attempt(_SCRIPT, _Breaks.OUTSIDE_INTERVALS, gap=0.6, narrowest_stub=9),
    _Attempt(_SCRIPT, _Breaks.OUTSIDE_INTERVALS, gap=0.4, narrowest_stub=7),
)
# These too, for a table with so few columns that it is stacked only if its numbers alone overfill the line.
_LAST_ATTEMPTS = (
    _Attempt(_SCRIPT, _Breaks.AT_SPACES, gap=0.3, narrowest_stub=6.5),
    _Attempt(_SCRIPT, _Breaks.WITHIN_WORDS, gap=0.3, narrowest_stub=6.5),
    _Attempt(_SIX_POINTS, _Breaks.WITHIN_WORDS, gap=0.4, narrowest_stub=7),
    _Attempt(_SIX_POINTS, _Breaks.WITHIN_WORDS, gap=0.3, narrowest_stub=6, aligns_numbers=False),
    _Attempt(_TINY, _Breaks.WITHIN_WORDS, gap=0.2, narrowest_stub=4, aligns_numbers=False),
)
_STACKED = _Attempt(_SCRIPT, _Breaks.OUTSIDE_INTERVALS, gap=0.6, narrowest_stub=12)
_FEW_COLUMNS = 6  # besides the stubs
_FEW_COLUMNS_SIDEWAYS = 10

_LINES_OF_A_RULE = 0.75
_LINES_OF_A_SPACE = 0.4
_LONGEST_WHOLE_WORD = 9.0
_NARROWEST_CELL = 3.5  # if it has that much text
_WIDEST_WRAPPED_STUB = 20.0
_WIDEST_WRAPPED_CELL = 10.0
_INTERVAL = re.compile(r"\[[^\]]*\d[^\]]*\]$")


@dataclass(frozen=True)
class Block:
    """The columns of one `tabular`. A table that is too wide has several, one above the other."""

    widths: dict[int, float]  # by column
    gap: float
    aligns_numbers: bool = True

    @property
    def width(self) -> float:
        return self.width_across(list(self.widths))

    def among(self, columns: list[int]) -> list[int]:
        """Those of these columns that it has."""
        return [column for column in columns if column in self.widths]

    def width_across(self, columns: list[int]) -> float:
        return sum(self.widths[column] + self.gap for column in columns) - self.gap


@dataclass(frozen=True)
class Plan:
    blocks: list[Block]
    size: FontSize
    is_shrunk_for_height: bool = False
    is_too_long: bool = False  # for a page
    lines_a_page: int | None = None  # if it runs on over several

    @property
    def width(self) -> float:
        return max(block.width for block in self.blocks)

    @property
    def is_hard_to_read(self) -> bool:
        return self.size in (_SIX_POINTS, _TINY)


@dataclass(frozen=True)
class _Needs:
    """The widths that one column's content calls for."""

    is_stub: bool
    aligned_numbers: float
    longest_number: float
    longest_word: float
    longest_interval: float
    longest_cell: float

    def least(self, attempt: _Attempt) -> float:
        if attempt.breaks == _Breaks.NOWHERE:
            return self.longest_cell
        numbers = self.aligned_numbers if attempt.aligns_numbers else self.longest_number
        wanted = [numbers, attempt.narrowest_stub if self.is_stub else _NARROWEST_CELL]
        if attempt.breaks != _Breaks.WITHIN_WORDS:
            wanted.append(min(self.longest_word, _LONGEST_WHOLE_WORD))
        if attempt.breaks == _Breaks.OUTSIDE_INTERVALS and not self.is_stub:
            wanted.append(self.longest_interval)
        return min(max(wanted), self.longest_cell)

    def most(self, attempt: _Attempt) -> float:
        widest = _WIDEST_WRAPPED_STUB if self.is_stub else _WIDEST_WRAPPED_CELL
        return max(min(self.longest_cell, widest), self.least(attempt))


def plan_of(table: Table) -> Plan:
    """The width decides where cells are wrapped and whether columns are stacked. The height may shrink the font."""
    needs = [_needs_of(table, column) for column in table.columns]
    attempt, columns_by_block = _arrangement(table, needs)

    def blocks_at(size: FontSize) -> list[Block]:
        return [_block(needs, columns, attempt, _line_width(table, size)) for columns in columns_by_block]

    for size in _SIZES[_SIZES.index(attempt.size) :]:
        plan = Plan(blocks_at(size), size, is_shrunk_for_height=size != attempt.size)
        lines = sum(_lines(table, block) for block in plan.blocks)
        lines += lines_of(table.all_notes, max(plan.width, NARROWEST_NOTES))
        if lines <= _page_length(table, size):
            return plan
    if table.sideways:  # it cannot run on to another page
        return replace(plan, is_too_long=True)
    return Plan(blocks_at(attempt.size), attempt.size, is_too_long=True, lines_a_page=attempt.size.lines)


def one_block(table: Table, line_width: float, as_a_last_resort: bool) -> Block:
    """All the columns, for a format that never stacks them. It is wider than the line if it has to be."""
    needs = [_needs_of(table, column) for column in table.columns]
    for attempt in (*_ATTEMPTS, *_LAST_ATTEMPTS) if as_a_last_resort else _ATTEMPTS:
        block = _block(needs, list(table.columns), attempt, line_width)
        if block.width <= line_width + ROUNDING:
            break
    return block


def lines_of_row(row: list[str], block: Block) -> int:
    return max(lines_of(row[column], width) for column, width in block.widths.items())


def lines_of_entry(rows: list[list[str]], block: Block) -> int:
    """Its label runs on beside the rows below the first."""
    label = rows[0][0]
    return max(lines_of(label, block.widths[0]), sum(lines_of_row(["", *row[1:]], block) for row in rows))


def has_spaced_entries(section: Section, block: Block) -> bool:
    """Whether a little space parts its entries, whose labels would otherwise run into each other."""
    return any(len(rows) > 1 and lines_of(rows[0][0], block.widths[0]) > 1 for rows in section.entries())


def _line_width(table: Table, size: FontSize) -> float:
    return size.line_width_sideways if table.sideways else size.line_width


def _page_length(table: Table, size: FontSize) -> int:
    return size.lines_sideways if table.sideways else size.lines


def _needs_of(table: Table, column: int) -> _Needs:
    numbers = [width_of(shape_in(table, section, column).characters) for section in table.sections]
    rows = [*table.header, *(row for section in table.sections for row in section.rows)]
    texts = [row[column] for row in rows if not isinstance(row[column], Number)]
    texts += [span.text for line in table.spans for span in line if span.columns == [column]]
    return _Needs(
        is_stub=column < table.stubs,
        aligned_numbers=max(numbers, default=0),
        longest_number=max((width_of(row[column]) for row in rows if isinstance(row[column], Number)), default=0),
        longest_word=max((width for text in texts for width in word_widths(text)), default=0),
        longest_interval=max((width_of(found[0]) for text in texts if (found := _INTERVAL.search(text))), default=0),
        longest_cell=max([*numbers, *map(width_of, texts)]),
    )


def _arrangement(table: Table, needs: list[_Needs]) -> tuple[_Attempt, list[list[int]]]:
    """The first attempt that fits, and the columns of each block. Every block repeats the stubs."""

    def fits(columns: list[int], attempt: _Attempt) -> bool:
        least = Block({column: needs[column].least(attempt) for column in columns}, attempt.gap)
        return least.width <= _line_width(table, attempt.size)

    stubs = list(table.columns[: table.stubs])
    others = list(table.columns[table.stubs :])
    may_be_stacked = len(others) > (_FEW_COLUMNS_SIDEWAYS if table.sideways else _FEW_COLUMNS)
    for attempt in _ATTEMPTS if may_be_stacked else (*_ATTEMPTS, *_LAST_ATTEMPTS):
        if fits(stubs + others, attempt):
            return attempt, [stubs + others]
    blocks = [stubs + others]
    for count in range(2, len(others) + 1):
        each = math.ceil(len(others) / count)
        blocks = [stubs + others[first : first + each] for first in range(0, len(others), each)]
        if all(fits(columns, _STACKED) for columns in blocks):
            break
    return _STACKED, blocks


def _block(needs: list[_Needs], columns: list[int], attempt: _Attempt, line_width: float) -> Block:
    """What the line has to spare is shared among the columns, in proportion to what each could use."""
    least = Block({column: needs[column].least(attempt) for column in columns}, attempt.gap)
    usable = {column: needs[column].most(attempt) - least.widths[column] for column in columns}
    spare = max(line_width - least.width, 0)
    share = 1.0 if spare >= sum(usable.values()) else spare / sum(usable.values())
    widths = {column: least.widths[column] + share * usable[column] for column in columns}
    return Block(widths, attempt.gap, attempt.aligns_numbers)


def _lines(table: Table, block: Block) -> float:
    """A block's height."""
    lines = 2 * _LINES_OF_A_RULE + sum(lines_of_row(row, block) for row in table.header)
    for spans in table.spans:
        heights = [lines_of(span.text, block.width_across(own)) for span in spans if (own := block.among(span.columns))]
        lines += _LINES_OF_A_RULE + max(heights)
    for section in table.shown_sections:
        lines += _LINES_OF_A_RULE + (1 if section.title else 0)
        lines += sum(lines_of_entry(rows, block) for rows in section.entries())
        if has_spaced_entries(section, block):
            lines += _LINES_OF_A_SPACE * (len(section.entries()) - 1)
    return lines
