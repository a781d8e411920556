"""A table as plain text, for a console."""

import textwrap

from netform.content.table import Table

_NARROWEST_NOTES = 72
_GAP = "  "


def to_text(table: Table) -> str:
    blocks = [table.header, *(section.rows for section in table.sections if section.rows)]
    rows = [row for block in blocks for row in block]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def line(row: list[str]) -> str:
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            cells.append(cell.ljust(width) if column < table.stubs else cell.rjust(width))
        return _GAP.join(cells).rstrip()

    rule = "-" * (sum(widths) + len(_GAP) * (len(widths) - 1))
    lines = []
    for block in blocks:
        lines += [*map(line, block), rule]
    lines += textwrap.wrap(" ".join(filter(None, table.notes)), max(len(rule), _NARROWEST_NOTES))
    return "\n".join(lines).replace("−", "-")
