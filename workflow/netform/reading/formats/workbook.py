"""Excel workbooks. A sheet is read as CSV would be, so that titles, comments and blank rows are treated alike."""

import csv
import io
import warnings
from dataclasses import replace

from netform.base.errors import NetformError, listing, suggestion
from netform.base.settings import fold
from netform.reading.cells.table import Table
from netform.reading.cells.values import spell
from netform.reading.formats.delimited.reader import HEAD_LINES, read_delimited
from netform.reading.intake import Tally
from netform.reading.settings import File

_Sheet = list[list[str]]  # rows of cells


def read_workbook(path: str, data: bytes, file: File, tally: Tally) -> Table:
    with warnings.catch_warnings(action="ignore"):
        sheets = _read_sheets(path, data, file.sheet)
    sheet = sheets[_choose_sheet(path, sheets, file)]
    table = read_delimited(path, _as_csv(sheet), file.model_copy(update={"separator": ","}), tally)
    return replace(table, unit="row")


def _read_sheets(path: str, data: bytes, wanted: str | None) -> dict[str, _Sheet]:
    """By title: the one that the config names, or all."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    worksheets = {worksheet.title: worksheet for worksheet in book.worksheets}
    if wanted is not None:
        if wanted not in worksheets:
            raise NetformError(f"{path}: no sheet {wanted!r}. {suggestion(wanted, worksheets)}")
        worksheets = {wanted: worksheets[wanted]}
    sheets = {}
    for title, worksheet in worksheets.items():
        worksheet.reset_dimensions()  # the size that the file declares may be wrong
        rows = []
        for row in worksheet.values:
            rows.append([spell(cell).replace("\n", " ") for cell in row])
        sheets[title] = rows
    return sheets


def _choose_sheet(path: str, sheets: dict[str, _Sheet], file: File) -> str:
    """The only one with any cells, or else the only one with the columns that the config names."""
    filled = [title for title, rows in sheets.items() if any(any(row) for row in rows)]
    if not filled:
        titles = list(sheets)
        return titles[0]
    if len(filled) == 1:
        return filled[0]
    fitting = [title for title in filled if _has_columns(sheets[title], file.named_columns())]
    if len(fitting) != 1:
        raise NetformError(f"{path}: the workbook has the sheets {listing(filled)}. Choose one with `sheet`.")
    return fitting[0]


def _has_columns(sheet: _Sheet, names: list[str]) -> bool:
    wanted = {fold(name) for name in names}
    return any(wanted.issubset(map(fold, row)) for row in sheet[:HEAD_LINES])


def _as_csv(sheet: _Sheet) -> bytes:
    width = max(map(len, sheet), default=0)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in sheet:
        padding = [""] * (width - len(row))
        writer.writerow(row + padding)
    return text.getvalue().encode()
