"""A table as a Word document, in Office Open XML (ECMA-376).

It is written from templates, since importing a library for it would add a quarter of a second to every table's job.
The tests read it back with python-docx.
"""

import io
import re
import zipfile
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from typing import Literal

from netform.content.cells import Number
from netform.content.marked import Run, runs_of
from netform.content.table import Section, Span, Table
from netform.rendering.alignment import Shape, shape_in
from netform.rendering.measuring import one_block
from netform.rendering.widths import ROUNDING, width_of

DOCUMENT = "word/document.xml"
_FOLDER = Path(__file__).parent
_FIXED_PARTS = {
    "[Content_Types].xml": "templates/word_content_types.xml",
    "_rels/.rels": "templates/word_package_relationships.xml",
    "word/_rels/document.xml.rels": "templates/word_document_relationships.xml",
    "word/settings.xml": "templates/word_settings.xml",
    "word/styles.xml": "templates/word_styles.xml",
}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

# Times New Roman: a digit in ems, and other characters in digits.
_DIGIT = 0.5
_WIDTHS = {**dict.fromkeys("−+<", 1.13), **dict.fromkeys("()[]", 0.67), **dict.fromkeys(".,", 0.5)}

# Lengths are in twentieths of a point.
_TO_A_POINT = 20
_A4 = (11906, 16838)
_MARGIN = 1440
_SPACE_BETWEEN_SECTIONS = 80
_NARROWEST_NOTES = 4800
_FONT_SIZES = (10, 9, 8, 7, 6)  # points
_SMALLEST_FOR_WHOLE_WORDS = 8  # rather than go below it, words and intervals are broken
# Rules are in eighths of a point.
_THICK = 8
_THIN = 4
_TRIM = 0.2  # ems, off each end of the rule below a spanning heading


@dataclass(frozen=True)
class _Grid:
    font_size: int
    widths: list[int]  # by column
    cell_margin: int
    stub_width: float  # ems
    aligns_numbers: bool


@dataclass(frozen=True)
class _Cell:
    text: str
    columns: list[int]
    is_stub: bool = False
    is_italic: bool = False
    is_underlined: bool = False  # by a thin rule
    indents: tuple[float, float] = (0, 0)  # ems
    merge: Literal["restart", "continue"] | None = None  # with the cells below it, or with the one above


@dataclass(frozen=True)
class _Row:
    cells: list[_Cell]
    is_heading: bool = False
    rule_above: int = 0
    space_above: int = 0


def to_docx(table: Table, caption: str = "") -> bytes:
    page_width, page_height = _A4[::-1] if table.sideways else _A4
    line_width = page_width - 2 * _MARGIN
    grid = _grid_of(table, line_width)
    notes_width = min(max(sum(grid.widths), _NARROWEST_NOTES), line_width)
    document = (_FOLDER / "templates/word_document.xml").read_text(encoding="utf-8")
    document = document.format(
        caption=_runs(caption),
        table_width=sum(grid.widths),
        cell_margin=grid.cell_margin,
        thick=_THICK,
        columns="".join(f'<w:gridCol w:w="{width}"/>' for width in grid.widths),
        rows="\n".join(_row_xml(row, grid) for row in _rows_of(table, grid)),
        notes=_runs(table.all_notes),
        notes_indent=(line_width - notes_width) // 2,
        page_width=page_width,
        page_height=page_height,
        orientation="landscape" if table.sideways else "portrait",
        margin=_MARGIN,
    )
    parts = {name: (_FOLDER / file).read_text(encoding="utf-8") for name, file in _FIXED_PARTS.items()}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as package:
        for name, xml in (parts | {DOCUMENT: document}).items():
            # A bare ZipInfo has a fixed date, so the same table is the same file.
            package.writestr(zipfile.ZipInfo(name), xml, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _grid_of(table: Table, line_width: int) -> _Grid:
    """In the largest font at which the table fits the line."""
    for font_size in _FONT_SIZES:
        em = font_size * _TO_A_POINT
        line_in_ems = line_width / em - 1  # less the outer margins of the cells
        block = one_block(table, line_in_ems, as_a_last_resort=font_size <= _SMALLEST_FOR_WHOLE_WORDS)
        if block.width <= line_in_ems + ROUNDING:
            break
    widths = [round((width + block.gap) * em) for width in block.widths.values()]
    # The margins leave a little of each gap to the cells, since Word would break a number that only just fits.
    return _Grid(
        font_size,
        widths,
        cell_margin=round(block.gap * em / 4),
        stub_width=block.widths[0],
        aligns_numbers=block.aligns_numbers,
    )


def _rows_of(table: Table, grid: _Grid) -> list[_Row]:
    rows = [_Row([_spanning_cell(span) for span in line], is_heading=True) for line in table.spans]
    for row in table.header:
        cells = [_Cell(text, [column], is_stub=column < table.stubs) for column, text in enumerate(row)]
        rows.append(_Row(cells, is_heading=True))
    for section in table.shown_sections:
        first, *others = _cells_by_row(table, section, grid)
        if section.has_rule:
            rows.append(_Row(first, rule_above=_THIN))
        else:
            rows.append(_Row(first, space_above=_SPACE_BETWEEN_SECTIONS))
        rows += map(_Row, others)
    return rows


def _spanning_cell(span: Span) -> _Cell:
    return _Cell(span.text, span.columns, is_underlined=bool(span.text), indents=(_TRIM, _TRIM))


def _cells_by_row(table: Table, section: Section, grid: _Grid) -> list[list[_Cell]]:
    rows = []
    if section.title:
        rows.append([_Cell(section.title, list(table.columns), is_stub=True, is_italic=True)])
    shapes = [shape_in(table, section, column) for column in table.columns]
    for entry in section.entries():
        label_runs_on = len(entry) > 1 and width_of(entry[0][0]) > grid.stub_width + ROUNDING
        for number, row in enumerate(entry):
            cells = [_cell_of(text, column, shapes[column], table, grid) for column, text in enumerate(row)]
            if label_runs_on:  # beside the standard error, which so stays next to its estimate
                cells[0] = replace(cells[0], merge="continue" if number else "restart")
            rows.append(cells)
    return rows


def _cell_of(text: str, column: int, shape: Shape, table: Table, grid: _Grid) -> _Cell:
    if not (isinstance(text, Number) and grid.aligns_numbers):
        return _Cell(text, [column], is_stub=column < table.stubs)
    before, after = (room.in_digits(_WIDTHS) * _DIGIT for room in shape.room_around(text))
    # Only their difference moves a centred text, and any more would take its room.
    return _Cell(text, [column], indents=(max(before - after, 0), max(after - before, 0)))


def _row_xml(row: _Row, grid: _Grid) -> str:
    repeats_on_each_page = "<w:tblHeader/>" if row.is_heading else ""
    cells = "".join(_cell_xml(cell, row, grid) for cell in row.cells)
    return f"<w:tr><w:trPr><w:cantSplit/>{repeats_on_each_page}</w:trPr>{cells}</w:tr>"


def _cell_xml(cell: _Cell, row: _Row, grid: _Grid) -> str:
    """Here and below, the properties must stay in this order, which is the schema's."""
    properties = f'<w:tcW w:w="{sum(grid.widths[column] for column in cell.columns)}" w:type="dxa"/>'
    if len(cell.columns) > 1:
        properties += f'<w:gridSpan w:val="{len(cell.columns)}"/>'
    if cell.merge:
        properties += f'<w:vMerge w:val="{cell.merge}"/>'
    if row.rule_above:
        properties += f'<w:tcBorders><w:top w:val="single" w:sz="{row.rule_above}"/></w:tcBorders>'
    if row.is_heading:
        properties += '<w:vAlign w:val="bottom"/>'

    left, right = (round(ems * grid.font_size * _TO_A_POINT) for ems in cell.indents)
    paragraph = '<w:pStyle w:val="TableText"/>'
    if cell.is_underlined:  # a rule of the cell's own would join its neighbour's
        paragraph += f'<w:pBdr><w:bottom w:val="single" w:sz="{_THIN}" w:space="1"/></w:pBdr>'
    if row.space_above:
        paragraph += f'<w:spacing w:before="{row.space_above}"/>'
    if left or right:
        paragraph += f'<w:ind w:left="{left}" w:right="{right}"/>'
    paragraph += f'<w:jc w:val="{"left" if cell.is_stub else "center"}"/>'
    paragraph += f"<w:rPr>{_size_xml(grid.font_size)}</w:rPr>"  # or an empty cell would set the row's height
    runs = _runs(cell.text, grid.font_size, cell.is_italic)
    return f"<w:tc><w:tcPr>{properties}</w:tcPr><w:p><w:pPr>{paragraph}</w:pPr>{runs}</w:p></w:tc>"


def _runs(text: str, font_size: int | None = None, is_italic: bool = False) -> str:
    return "".join(_run_xml(run, font_size, is_italic) for run in runs_of(text) if run.text)


def _run_xml(run: Run, font_size: int | None, is_italic: bool) -> str:
    """Text is only ever text here: no field, link or macro."""
    properties = ""
    if run.bold:
        properties += "<w:b/>"
    if run.italic or is_italic:
        properties += "<w:i/>"
    if font_size:
        properties += _size_xml(font_size)
    if run.script:
        properties += f'<w:vertAlign w:val="{run.script}"/>'
    text = escape(_NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", run.text), quote=False)
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def _size_xml(points: int) -> str:
    return f'<w:sz w:val="{2 * points}"/>'
