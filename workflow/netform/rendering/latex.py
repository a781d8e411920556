"""Typeset a table as a fragment that needs only booktabs and fits the text width of a plain article."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import jinja2

from netform.content.table import Number, Table
from netform.rendering.escaping import escape

_TEMPLATE = jinja2.Environment(
    variable_start_string="<<",
    variable_end_string=">>",
    block_start_string="<%",
    block_end_string="%>",
    comment_start_string="<#",
    trim_blocks=True,
    keep_trailing_newline=True,
).from_string((Path(__file__).parent / "templates/table.tex").read_text(encoding="utf-8"))

# Widths are estimated in ems, against the 345-point line of a 10-point article and the 390 of a 12-point one.
_LINE = {"small": 35.0, "footnotesize": 40.0, "scriptsize": 44.0}
_PAGE = {"small": 44, "footnotesize": 51, "scriptsize": 61}  # lines, with room for a caption
_GAP = 0.9
_WRAP_STUB, _WRAP_CELL = 14.0, 5.5


def _width(text: str) -> float:
    def of(char: str) -> float:
        if len(escape(char)) > 40:
            return 5.0  # printed as its code
        return (
            0.36 if char in "iljtfr.,:;()[]'! -" else 0.9 if char in "mwMW%&@−<>" else 0.76 if char.isupper() else 0.54
        )

    return sum(map(of, text))


def _halves(number: str) -> tuple[Counter[str], Counter[str]]:
    """The characters before and from the decimal point, every digit taken as 0."""
    shape = re.sub(r"\d", "0", number)
    whole = re.match(r"[(\[]?−?[0,]*", shape)
    assert whole
    return Counter(whole[0]), Counter(shape[whole.end() :])


def _shape(cells: list[str]) -> tuple[Counter[str], Counter[str]]:
    """The least characters that hold every number in the cells."""
    before, after = Counter[str](), Counter[str]()
    for own_before, own_after in (_halves(cell) for cell in cells if isinstance(cell, Number)):
        before, after = before | own_before, after | own_after
    return before, after


def _column_widths(table: Table, wrap: bool) -> list[float]:
    widths = []
    for index in range(len(table.header[0])):
        by_section = [[row[index] for row in section.rows] for section in table.sections]
        cells = [row[index] for row in table.header] + [cell for cells in by_section for cell in cells]
        numbers = max((_width("".join(sum(_shape(each), Counter()).elements())) for each in by_section), default=0)
        width = max(map(_width, cells))
        if wrap:
            word = max((_width(word) for cell in cells for word in re.findall(r"\[.*\]|[^ -]+-?", cell)), default=0)
            width = min(width, _WRAP_STUB if index < table.stubs else max(_WRAP_CELL, min(word, 9)))
        widths.append(max(width, numbers))
    return widths


def _total(widths: Iterable[float]) -> float:
    return sum(width + _GAP for width in widths) - _GAP


def _number(text: str) -> str:
    return re.sub(r"\*+", lambda stars: f"$^{{{stars[0]}}}$", text.replace("−", "$-$").replace("[", "{[}"))


def _breakable(text: str, width: float) -> str:
    """A word that is wider than its box may break anywhere."""
    pieces = re.findall(r"[^\s-]+-*|-+|\s+", text)
    return "".join(escape(p) if _width(p) <= width else r"\allowbreak{}".join(map(escape, p)) for p in pieces)


def _typeset(cells: list[str], width: float, is_stub: bool, anchor: str = "t") -> list[str]:
    """Phantoms pad the numbers to one shape, so that a centred column lines up at the decimal point."""
    shape, typeset = _shape(cells), []
    for cell in cells:
        if isinstance(cell, Number):
            pads = ["".join((full - own).elements()) for full, own in zip(shape, _halves(cell), strict=True)]
            left, right = (rf"\phantom{{{_number(pad)}}}" if pad else "" for pad in pads)
            typeset.append(left + _number(cell) + right)
        elif _width(cell) <= width + 1e-9:
            typeset.append(escape(cell))
        else:
            text = (r"\raggedright" if is_stub else r"\centering") + rf"\strut {_breakable(cell, width)}\strut"
            typeset.append(rf"\parbox[{anchor}]{{{width:.1f}em}}{{{text}}}")
    return typeset


def _blocks(widths: list[float], stubs: int) -> list[list[int]]:
    """The columns of a table that is too wide go into several, one above the other, each with the stubs."""
    others = range(stubs, len(widths))
    for count in range(1, len(others) + 1):
        each = math.ceil(len(others) / count)
        blocks = [[*range(stubs), *others[first : first + each]] for first in range(0, len(others), each)]
        if each == 1 or all(_total(widths[i] for i in block) <= _LINE["scriptsize"] for block in blocks):
            return blocks
    return [list(range(stubs))]


def to_latex(table: Table) -> str:
    widths = _column_widths(table, wrap=False)
    if _total(widths) > _LINE["footnotesize"]:
        widths = _column_widths(table, wrap=True)

    def typeset(rows: list[list[str]], block: list[int], anchor: str = "t") -> list[tuple[str, ...]]:
        columns = [_typeset([row[i] for row in rows], widths[i], i < table.stubs, anchor) for i in block]
        return list(zip(*columns, strict=True))

    blocks, sections = _blocks(widths, table.stubs), [section for section in table.sections if section.rows]
    widest = max(_total(widths[i] for i in block) for block in blocks)
    notes = " ".join(filter(None, table.notes))
    rows = [*table.header, *(row for section in sections for row in section.rows)]
    lines = sum(
        max(math.ceil(_width(row[i]) / widths[i] - 1e-9) for i in block if widths[i]) or 1
        for row in rows
        for block in blocks
    )
    lines += len(blocks) * sum(1 + bool(section.title) for section in sections) + int(_width(notes) / max(widest, 24))
    size = next((size for size, most in _PAGE.items() if lines <= most and widest <= _LINE.get(size, math.inf)), "tiny")
    return _TEMPLATE.render(
        blocks=[
            {
                "align": "".join("l" if index < table.stubs else "c" for index in block),
                "header": typeset(table.header, block, "b"),
                "sections": [(_typeset([s.title], max(widest, 30), True)[0], typeset(s.rows, block)) for s in sections],
            }
            for block in blocks
        ],
        size=size,
        width=f"{max(widest, 24):.0f}",
        notes=_breakable(notes, 20),
    )
