"""Typeset a table as a fragment that needs only booktabs and fits the text width of a plain article."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import jinja2

from netform.content.cells import Number
from netform.content.marked import Latex, pieces_of
from netform.content.table import Section, Span, Table
from netform.rendering.alignment import Room, Shape, shape_in
from netform.rendering.escaping import escape, typeset
from netform.rendering.measuring import (
    NARROWEST_NOTES,
    SMALL,
    Block,
    Plan,
    has_spaced_entries,
    lines_of_entry,
    lines_of_row,
    plan_of,
)
from netform.rendering.widths import ROUNDING, lines_of, width_of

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
_ORDINARY_WORD = re.compile(r"[A-Za-z][a-z]{7,13}[,.:;]?")  # TeX knows where to hyphenate it
_LINES_BESIDE_THE_ROWS = 6  # on each page of a long table: the rules, and a margin for error


@dataclass(frozen=True)
class _Line:
    """Of a table's body: a rule with its title, or rows that stay together."""

    latex: str
    height: int  # in lines of text
    may_start_a_page: bool


@dataclass(frozen=True)
class _Tabular:
    align: str
    header: list[str]
    body: list[str]


def to_latex(table: Table, plan: Plan | None = None) -> str:
    plan = plan or plan_of(table)
    return _TEMPLATE.render(
        tabulars=[tabular for block in plan.blocks for tabular in _tabulars(table, plan, block)],
        size=plan.size.command,
        has_smaller_notes=plan.size == SMALL,
        column_separation=f"{plan.blocks[0].gap / 2:g}",
        is_sideways=table.sideways,
        is_long=plan.lines_a_page is not None,
        width=f"{max(plan.width, NARROWEST_NOTES):.0f}",
        notes=_breakable(table.all_notes, _LONGEST_WORD_OF_A_NOTE),
    )


def _tabulars(table: Table, plan: Plan, block: Block) -> list[_Tabular]:
    """One, or else one for each page."""
    header = [line for spans in table.spans for line in _spanning_lines(spans, block)]
    for row in table.header:
        header.append(
            _row([_text(row[column], block.widths[column], column < table.stubs, "b") for column in block.widths])
        )
    body = [line for section in table.shown_sections for line in _section_lines(table, section, block)]

    room = math.inf
    if plan.lines_a_page is not None:
        room = plan.lines_a_page - _LINES_BESIDE_THE_ROWS - sum(lines_of_row(row, block) for row in table.header)
    pages: list[list[str]] = [[]]
    used = 0
    for line in body:
        if used + line.height > room and line.may_start_a_page:
            pages.append([] if line.latex.startswith(r"\midrule") else [r"\midrule"])
            used = 0
        pages[-1].append(line.latex)
        used += line.height
    align = "".join("l" if column < table.stubs else "c" for column in block.widths)
    return [_Tabular(align, header, page) for page in pages]


def _spanning_lines(spans: list[Span], block: Block) -> list[str]:
    """The headings, and the short rules below them. A block may have only some of a heading's columns."""
    cells = []
    rules = []
    first = 1
    for span in spans:
        columns = block.among(span.columns)
        last = first + len(columns) - 1
        if span.text and columns:
            align = "c@{}" if last == len(block.widths) else "c"
            heading = _text(span.text, block.width_across(columns), is_stub=False, anchor="b")
            cells.append(rf"\multicolumn{{{len(columns)}}}{{{align}}}{{{heading}}}")
            trimmed = "l" if last == len(block.widths) else "lr"
            rules.append(rf"\cmidrule({trimmed}){{{first}-{last}}}")
        else:
            cells += [""] * len(columns)
        first = last + 1
    return [_row(cells), " ".join(rules)] if rules else []


def _section_lines(table: Table, section: Section, block: Block) -> list[_Line]:
    above = r"\midrule" if section.has_rule else r"\addlinespace"
    if section.title:
        title = _text(section.title, max(block.width, _NARROWEST_TITLE), is_stub=True, anchor="t")
        above += "\n" + _row([rf"\multicolumn{{{len(block.widths)}}}{{@{{}}l@{{}}}}{{\itshape {title}}}"])
    lines = [_Line(above, height=2 if section.title else 1, may_start_a_page=True)]

    shapes = {column: shape_in(table, section, column) for column in block.widths}
    is_spaced = has_spaced_entries(section, block)
    for number, rows in enumerate(section.entries()):
        typeset_rows = []
        for row in rows:
            cells = []
            for column, width in block.widths.items():
                if isinstance(row[column], Number) and block.aligns_numbers:
                    cells.append(_padded(row[column], shapes[column]))
                elif isinstance(row[column], Number):
                    cells.append(_number(row[column]))
                else:
                    cells.append(_text(row[column], width, column < table.stubs, anchor="t"))
            typeset_rows.append(cells)
        if len(rows) > 1 and lines_of(rows[0][0], block.widths[0]) > 1:
            _let_the_label_run_on(typeset_rows)
        latex = "\n".join(map(_row, typeset_rows))
        height = lines_of_entry(rows, block)
        if is_spaced and number > 0:
            latex = "\\addlinespace[0.3em]\n" + latex
            height += 1
        lines.append(_Line(latex, height, may_start_a_page=number > 0))
    return lines


def _let_the_label_run_on(rows: list[list[str]]) -> None:
    """A label of several lines would push a standard error away from its estimate.

    So it takes no room in its own row, and an unseen copy in the last row takes what room it still needs there.
    """
    label = rows[0][0]
    rows[0][0] = rf"\smash{{{label}}}"
    rows[-1][0] = rf"\raisebox{{{len(rows) - 1}\normalbaselineskip}}[0pt]{{\vphantom{{{label}}}}}"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _padded(number: str, shape: Shape) -> str:
    before, after = shape.room_around(number)
    return _phantom(before) + _number(number) + _phantom(after)


def _phantom(room: Room) -> str:
    if not room.characters:
        return ""
    less = rf"\kern-{width_of(room.less):.2f}em" if room.less else ""
    return rf"\phantom{{{_number(room.characters)}{less}}}"


def _number(text: str) -> str:
    text = text.replace("−", "$-$").replace("<", "$<$").replace("[", "{[}").replace("∞", r"$\infty$")
    return re.sub(r"\*+", lambda stars: f"$^{{{stars[0]}}}$", text)


def _text(cell: str, width: float, is_stub: bool, anchor: str) -> str:
    """Wrapped, if it is too wide. `anchor` says whether its top (t) or its bottom (b) line stands in the row."""
    if width_of(cell) <= width + ROUNDING:
        return typeset(cell)
    alignment = r"\raggedright" if is_stub else r"\centering"
    return rf"\parbox[{anchor}]{{{width:.2f}em}}{{{alignment}\strut {_breakable(cell, width)}\strut}}"


def _breakable(text: str, width: float) -> str:
    """A word that is wider than its box is hyphenated, or else may break anywhere."""
    latex = []
    for piece in pieces_of(text):
        if isinstance(piece, Latex):
            latex.append(f"{{{piece.source}}}")
            continue
        for word in re.findall(r"[^\s-]+-*|-+|\s+", piece):
            if width_of(word) <= width + ROUNDING:
                latex.append(escape(word))
            elif _ORDINARY_WORD.fullmatch(word):
                latex.append(rf"\hspace{{0pt}}{word}\hspace{{0pt}}")  # TeX hyphenates only a word between spaces
            else:
                latex.append(r"\allowbreak{}".join(map(escape, word)))
    return "".join(latex)
