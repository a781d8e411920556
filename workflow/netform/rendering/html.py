"""A table as a fragment of HTML, for the report and for a notebook."""

from html import escape

from netform.content.cells import Number
from netform.content.marked import runs_of
from netform.content.table import Section, Span, Table
from netform.rendering.alignment import Shape, shape_in
from netform.rendering.widths import width_of

_TAGS = {"subscript": "sub", "superscript": "sup"}
# In digits, as is usual in the fonts of screens.
_WIDTHS = {**dict.fromkeys("−+<", 1.2), **dict.fromkeys("()[]", 0.6), **dict.fromkeys(".,", 0.48), "*": 0.75}
_LONG_TEXT = 14.0  # ems
# A notebook has styles of its own, but not these.
_IN_A_NOTEBOOK = {
    '<th class="stub"': '<th style="text-align: left; font-weight: normal"',
    '<th class="stub label"': '<th style="text-align: left; font-weight: normal; vertical-align: top"',
    '<th class="title"': '<th style="text-align: left; font-weight: normal; font-style: italic"',
    '<th class="span"': '<th style="text-align: center; border-bottom: 1px solid"',
    "<th>": '<th style="text-align: center">',
    "<td": '<td style="text-align: center"',
}


def to_html(table: Table) -> str:
    lines = ['<div class="scrolls"><table>', "<thead>"]
    lines += [_row([_span(span) for span in line]) for line in table.spans]
    for row in table.header:
        lines.append(_row([_heading(cell, is_stub=column < table.stubs) for column, cell in enumerate(row)]))
    lines.append("</thead>")
    for section in table.shown_sections:
        lines += _section_lines(table, section)
    lines.append("</table></div>")
    if table.all_notes:
        lines.append(f'<p class="notes">{text_as_html(table.all_notes)}</p>')
    return "\n".join(lines)


def table_as_html(table: Table) -> str:
    """For a notebook."""
    fragment = to_html(table)
    for tag, with_style in _IN_A_NOTEBOOK.items():
        fragment = fragment.replace(tag, with_style)
    return fragment


def text_as_html(text: str) -> str:
    """Only these few tags are ever added, so even a label in LaTeX can do nothing in a browser."""
    pieces = []
    for run in runs_of(text):
        piece = escape(run.text)
        if run.italic:
            piece = f"<i>{piece}</i>"
        if run.bold:
            piece = f"<b>{piece}</b>"
        if run.script:
            piece = f"<{_TAGS[run.script]}>{piece}</{_TAGS[run.script]}>"
        pieces.append(piece)
    return "".join(pieces)


def _section_lines(table: Table, section: Section) -> list[str]:
    lines = ["<tbody>" if section.has_rule else '<tbody class="continued">']
    if section.title:
        lines.append(_row([f'<th class="title" colspan="{len(table.columns)}">{text_as_html(section.title)}</th>']))
    shapes = [shape_in(table, section, column) for column in table.columns]
    for rows in section.entries():
        # The label runs on beside the standard error, which so stays next to its estimate.
        span = f' rowspan="{len(rows)}"' if len(rows) > 1 else ""
        label = [f'<th class="stub label"{span}>{text_as_html(rows[0][0])}</th>']
        for number, row in enumerate(rows):
            stubs = [_heading(cell, is_stub=True) for cell in row[1 : table.stubs]]
            cells = [_cell(row[column], shapes[column]) for column in table.columns[table.stubs :]]
            lines.append(_row((label if number == 0 else []) + stubs + cells, is_followed=number < len(rows) - 1))
    return [*lines, "</tbody>"]


def _row(cells: list[str], is_followed: bool = False) -> str:
    """A row that others follow beside the same label leaves them the room that a long label takes."""
    kind = ' class="followed"' if is_followed else ""
    return f"<tr{kind}>{''.join(cells)}</tr>"


def _span(span: Span) -> str:
    kind = ' class="span"' if span.text else ""
    return f'<th{kind} colspan="{len(span.columns)}">{text_as_html(span.text)}</th>'


def _heading(cell: str, is_stub: bool) -> str:
    kind = ' class="stub"' if is_stub else ""
    return f"<th{kind}>{text_as_html(cell)}</th>"


def _cell(cell: str, shape: Shape) -> str:
    if not isinstance(cell, Number):
        kind = ' class="long text"' if width_of(cell) > _LONG_TEXT else ' class="text"'
        return f"<td{kind}>{text_as_html(cell)}</td>"
    before, after = (room.in_digits(_WIDTHS) for room in shape.room_around(cell))
    if not (before or after):
        return f"<td>{escape(cell)}</td>"
    return f'<td><span style="padding: 0 {after:.2g}ch 0 {before:.2g}ch">{escape(cell)}</span></td>'
