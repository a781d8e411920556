"""A table as CSV, for a spreadsheet."""

import csv
import io

from netform.content.cells import Number
from netform.content.table import Table

_BYTE_ORDER_MARK = "\ufeff"  # without it, Excel does not take a file for UTF-8
_STARTS_OF_FORMULAS = ("=", "+", "-", "@")


def _cell(text: str) -> str:
    if isinstance(text, Number):
        # Parentheses would be read as a minus sign.
        return text.replace("−", "-").replace(",", "").replace("(", "[").replace(")", "]")
    if text.lstrip().startswith(_STARTS_OF_FORMULAS):
        return "'" + text  # so that it is shown, and not run
    return text


def to_csv(table: Table) -> str:
    rows = [*table.spanning_rows(), *table.header]
    for section in table.sections:
        if section.title:
            rows.append([section.title])
        rows += section.rows
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return _BYTE_ORDER_MARK + text.getvalue()
