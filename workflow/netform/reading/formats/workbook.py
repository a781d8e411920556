"""Workbooks. A sheet is read as CSV would be, so that titles, comments and blank rows are treated alike."""

import csv
import io
import warnings
from dataclasses import replace

from netform.base.errors import NetformError, listing
from netform.reading.cells.table import Table
from netform.reading.formats.delimited.reader import read_cells
from netform.reading.formats.items import fits
from netform.reading.formats.sheets import Sheet, read_sheets
from netform.reading.intake import Tally
from netform.reading.settings import File


def read_workbook(kind: str, path: str, data: bytes, file: File, tally: Tally) -> Table:
    with warnings.catch_warnings(action="ignore"):
        sheets = read_sheets(kind, path, data, file.sheet)
    title = _choose_sheet(path, sheets, file)
    tally.note(path, f"the sheet {title!r}", sheet=title)
    return _as_table(path, sheets[title], file, tally)


def _choose_sheet(path: str, sheets: dict[str, Sheet], file: File) -> str:
    """The only one with any cells, or else the only one that fits."""
    filled = [title for title, rows in sheets.items() if any(any(row) for row in rows)]
    if not filled:
        return next(iter(sheets))
    if len(filled) == 1:
        return filled[0]
    fitting = [title for title in filled if _fits(path, sheets[title], file)]
    if len(fitting) != 1:
        raise NetformError(f"{path}: the workbook has the sheets {listing(filled)}. Choose one with `sheet`.")
    return fitting[0]


def _fits(path: str, sheet: Sheet, file: File) -> bool:
    try:
        return fits(_as_table(path, sheet, file, Tally()), file)
    except NetformError:
        return False


def _as_table(path: str, sheet: Sheet, file: File, tally: Tally) -> Table:
    width = max(map(len, sheet), default=0)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in sheet:
        padding = [""] * (width - len(row))
        writer.writerow(row + padding)
    table = read_cells(path, text.getvalue().encode(), file.model_copy(update={"separator": ","}), tally)
    return replace(table, unit="row")
