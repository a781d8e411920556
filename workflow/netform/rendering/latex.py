"""Typeset a table as a fragment that needs only booktabs and fits the text width of a plain article."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import jinja2

from netform.content.cells import Number
from netform.content.table import Table
from netform.rendering.escaping import escape
from netform.rendering.measuring import (
    NARROWEST_NOTES,
    ROUNDING,
    Plan,
    Shape,
    common_shape,
    joined_notes,
    plan_of,
    shape_of,
    width_of,
)

# Jinja's own delimiters are full of braces, as LaTeX is.
_TEMPLATE = jinja2.Environment(
    variable_start_string="<<",
    variable_end_string=">>",
    block_start_string="<%",
    block_end_string="%>",
    comment_start_string="<#",
    trim_blocks=True,
    keep_trailing_newline=True,
).from_string((Path(__file__).parent / "templates/table.tex").read_text(encoding="utf-8"))

# In ems.
_NARROWEST_TITLE = 30
_LONGEST_WORD_OF_A_NOTE = 20

_Rows = list[tuple[str, ...]]


@dataclass(frozen=True)
class _Tabular:
    """One block of columns, in LaTeX."""

    align: str
    header: _Rows
    sections: list[tuple[str, _Rows]]  # each with its title


def to_latex(table: Table) -> str:
    plan = plan_of(table)
    return _TEMPLATE.render(
        blocks=[_tabular(table, plan, block) for block in plan.blocks],
        size=plan.font_size,
        width=f"{max(plan.width, NARROWEST_NOTES):.0f}",
        notes=_breakable(joined_notes(table), _LONGEST_WORD_OF_A_NOTE),
    )


def _tabular(table: Table, plan: Plan, block: list[int]) -> _Tabular:
    def typeset(rows: list[list[str]], anchor: str) -> _Rows:
        columns = [
            _column([row[column] for row in rows], plan.widths[column], column < table.stubs, anchor)
            for column in block
        ]
        return list(zip(*columns, strict=True))

    sections = []
    for section in table.sections:
        if section.rows:
            title = _text(section.title, max(plan.width, _NARROWEST_TITLE), is_stub=True, anchor="t")
            sections.append((title, typeset(section.rows, anchor="t")))
    align = "".join("l" if column < table.stubs else "c" for column in block)
    return _Tabular(align, typeset(table.header, anchor="b"), sections)


def _column(cells: list[str], width: float, is_stub: bool, anchor: str) -> list[str]:
    shape = common_shape(cells)
    return [_padded(cell, shape) if isinstance(cell, Number) else _text(cell, width, is_stub, anchor) for cell in cells]


def _padded(number: str, shape: Shape) -> str:
    """Phantoms pad a column's numbers to one shape, so that they line up at the decimal point once centred."""
    own = shape_of(number)
    return _phantom(shape.before - own.before) + _number(number) + _phantom(shape.after - own.after)


def _phantom(characters: Counter[str]) -> str:
    if not characters:
        return ""
    return rf"\phantom{{{_number(''.join(characters.elements()))}}}"


def _number(text: str) -> str:
    text = text.replace("−", "$-$").replace("[", "{[}")
    return re.sub(r"\*+", lambda stars: f"$^{{{stars[0]}}}$", text)


def _text(cell: str, width: float, is_stub: bool, anchor: str) -> str:
    """Wrapped, if it is too wide. `anchor` says whether its top (t) or its bottom (b) line stands in the row."""
    if width_of(cell) <= width + ROUNDING:
        return escape(cell)
    alignment = r"\raggedright" if is_stub else r"\centering"
    return rf"\parbox[{anchor}]{{{width:.1f}em}}{{{alignment}\strut {_breakable(cell, width)}\strut}}"


def _breakable(text: str, width: float) -> str:
    """A word that is wider than its box may break anywhere."""
    pieces = []
    for word in re.findall(r"[^\s-]+-*|-+|\s+", text):
        if width_of(word) <= width:
            pieces.append(escape(word))
        else:
            pieces.append(r"\allowbreak{}".join(map(escape, word)))
    return "".join(pieces)
