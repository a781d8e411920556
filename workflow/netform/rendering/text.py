"""A table as plain text, for a console."""

import textwrap

from netform.content.table import Table

_NARROWEST_NOTES = 72
_GAP = "  "


def to_text(table: Table) -> str:
    header = [*table.spanning_rows(), *table.header]
    rows = [*header, *(row for section in table.sections for row in section.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def line(row: list[str]) -> str:
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            cells.append(cell.ljust(width) if column < table.stubs else cell.rjust(width))
        return _GAP.join(cells).rstrip()

    rule = "-" * (sum(widths) + len(_GAP) * (len(widths) - 1))
    lines = list(map(line, header))
    for section in table.shown_sections:
        if section.has_rule:
            lines.append(rule)
        if section.title:
            lines.append(section.title)
        lines += map(line, section.rows)
    lines.append(rule)
    lines += textwrap.wrap(table.all_notes, max(len(rule), _NARROWEST_NOTES))
    return "\n".join(lines).replace("−", "-")
