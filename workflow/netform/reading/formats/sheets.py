"""A workbook's sheets as rows of text: xlsx through openpyxl, and xls and ods through calamine."""

import io
import zipfile
from collections.abc import Iterable
from xml.etree import ElementTree

from netform.base.errors import NetformError, suggestion
from netform.base.limits import require_memory
from netform.reading.cells.values import spell
from netform.reading.formats.unpacking import MEMORY_REMEDY

Sheet = list[list[str]]  # rows of cells

# Rules of thumb.
_MEMORY_PER_XML_BYTE = 3
_BYTES_PER_CELL = 60
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def read_sheets(kind: str, path: str, data: bytes, wanted: str | None) -> dict[str, Sheet]:
    """By title: the one that the config names, or all."""
    if kind != "xls":
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist() if part.filename.endswith(".xml"))
        require_memory(_MEMORY_PER_XML_BYTE * unpacked, f"{path}: reading this workbook, unpacked,", MEMORY_REMEDY)
    if kind == "ods":
        _require_memory_for_repeats(path, data)
    if kind == "xlsx":
        return _with_openpyxl(path, data, wanted)
    try:
        return _with_calamine(path, data, wanted)
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # from Rust, and no ordinary exception
            raise ValueError(str(error)) from error
        raise


def _with_openpyxl(path: str, data: bytes, wanted: str | None) -> dict[str, Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    worksheets = {worksheet.title: worksheet for worksheet in book.worksheets}
    sheets = {}
    for title in _titles(path, list(worksheets), wanted):
        worksheets[title].reset_dimensions()  # the size that the file declares may be wrong
        sheets[title] = _as_text(path, worksheets[title].values)
    return sheets


def _with_calamine(path: str, data: bytes, wanted: str | None) -> dict[str, Sheet]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for title in _titles(path, book.sheet_names, wanted):
        sheet = book.get_sheet_by_name(title)
        last_row, last_column = sheet.end or (0, 0)
        _require_memory_for_cells(path, last_row + 1, last_column + 1)
        sheets[title] = _as_text(path, sheet.to_python(skip_empty_area=False))
    return sheets


def _titles(path: str, titles: list[str], wanted: str | None) -> list[str]:
    if wanted is None:
        return titles
    if wanted not in titles:
        raise NetformError(f"{path}: no sheet {wanted!r}. {suggestion(wanted, titles)}")
    return [wanted]


def _as_text(path: str, rows: Iterable[Iterable[object]]) -> Sheet:
    sheet = []
    width = 0
    next_check = 0
    for row in rows:
        sheet.append([spell(cell).replace("\n", " ") for cell in row])
        width = max(width, len(sheet[-1]))
        if len(sheet) * width >= next_check:  # one stray cell, far away, makes a vast table
            _require_memory_for_cells(path, len(sheet), width)
            next_check = 2 * len(sheet) * width + 1
    return sheet


def _require_memory_for_cells(path: str, height: int, width: int) -> None:
    task = f"{path}: a sheet of {height:,} rows and {width:,} columns"
    require_memory(_BYTES_PER_CELL * height * width, task, "Delete stray cells far from the table, or save it as CSV.")


def _require_memory_for_repeats(path: str, data: bytes) -> None:
    """OpenDocument writes a run of equal rows or cells once, with a count. Only those with content take memory."""
    rows = 0
    height = 0
    width = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}table":
                _require_memory_for_cells(path, height, width)
                rows = height = width = 0
            if element.tag != f"{_TABLE}table-row":
                continue
            rows += int(element.get(f"{_TABLE}number-rows-repeated", 1))
            columns = 0
            for cell in element:
                columns += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if len(cell) > 0 or any(key.endswith("value-type") for key in cell.attrib):
                    height = rows
                    width = max(width, columns)
            element.clear()
