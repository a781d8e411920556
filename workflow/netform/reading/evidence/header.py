"""Whether a table's first row is a header, and whether the next row is one too."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.errors import listing
from netform.base.settings import fold
from netform.reading.cells import values
from netform.reading.cells.meanings import says_no_answer
from netform.reading.cells.table import Table
from netform.reading.cells.values import is_number
from netform.reading.evidence import names
from netform.reading.evidence.ends import are_numbered_nominations
from netform.reading.evidence.undecided import Reading, Undecided
from netform.reading.intake import Tally
from netform.reading.settings import File

_DIGIT = re.compile(r"\d")
_ID_HEADERS = {"id", "node", "name", "index"}
_DESCRIBING_WORDS = {"name", "number", "id", "identifier", "code", "respondent", "person", "who", "which", "what"}
# Rules of thumb.
_ROWS_SAMPLED = 1000  # to see what a column usually holds
_FEWEST_TO_COUNT = 4  # rows, for a first line to pass for their count


def settle_header(table: Table, file: File, tally: Tally, *, required: bool = False) -> Table:
    """Take the first row as a header or as data. A table whose columns need names is `required` to have one."""
    if table.first_line is not None:
        if not _starts_with_header(table, file, required=required):
            if table.comment_names is None:
                tally.note(table.path, "no header", header=False)
            return table.first_row_as_data()
        tally.account(table.path).keys["header"] = True
        table = replace(table.first_row_as_header(), comment_names=None)
    return _without_further_headers(table, file, tally)


def _starts_with_header(table: Table, file: File, *, required: bool) -> bool:
    """The first sign that applies decides."""
    first_row = table.names
    if file.header is not None:
        return file.header
    config_uses_names = any(not name.isdecimal() for name in file.named_columns())
    if config_uses_names or file.header_rows or names.usual_ends(first_row):
        return True
    if _comment_is_header(table):
        return False
    if any(map(is_number, first_row[:2])):
        return _numbers_are_header(table)
    if required or are_numbered_nominations(first_row):
        return True

    if any(_is_word_above_numbers(table, index) for index in range(len(first_row))):
        return True
    if any(map(is_number, first_row)) or _recur(table, first_row[:2]):
        return False
    if _are_usual_names(table):
        return True
    raise _header_or_data(table, f"{listing(first_row)} could be a header or a row of data.")


def _comment_is_header(table: Table) -> bool:
    """As in '# source, target' and '# index, name', unless the row below has such names too."""
    if table.comment_names is None or _ID_HEADERS.intersection(map(fold, table.names)):
        return False
    return names.usual_ends(table.comment_names) is not None or fold(table.comment_names[0]) in _ID_HEADERS


def _numbers_are_header(table: Table) -> bool:
    """pandas calls unnamed columns 0, 1, 2 and so on. Other files start with their counts of nodes and links."""
    first_row = table.names
    numbered = first_row[1:] if first_row[0] == "" else first_row  # after the blank above pandas' index
    if len(table) > 0 and len(numbered) > 1 and numbered == [str(number) for number in range(len(numbered))]:
        if first_row[0] == "":
            return True
        if not _recur(table, first_row[:2]):
            if not any(map(is_number, values.first_cells(table, 0, _ROWS_SAMPLED))):
                return True
            if table.separator != " " and not _recur(table, ["2"]):
                raise _header_or_data(table, f"{listing(first_row)} could be the columns' numbers or a link.")
    if _are_counts(table):
        if len(first_row) == 3 and values.coded_column(table, 2).dictionary.to_pylist() == [""]:
            return True  # no link below has a third cell
        raise _header_or_data(table, f"{listing(first_row)} could be the counts of nodes and links, or a link.")
    return False


def _are_counts(table: Table) -> bool:
    """The last is the number of rows below, and no id there exceeds the first."""
    first_row = table.names
    if len(table) < _FEWEST_TO_COUNT or len(first_row) not in (2, 3) or first_row[-1] != str(len(table)):
        return False
    if len(set(first_row[:-1])) > 1 or not first_row[0].isdecimal():  # Matrix Market gives the nodes twice
        return False
    try:
        largest_id = max(pc.max(column.cast(pa.int64())).as_py() for column in table.columns[:2])
    except pa.ArrowInvalid:
        return False
    could_be_a_link = len(first_row) == 2 and len(table) <= largest_id
    return largest_id <= int(first_row[0]) and not could_be_a_link


def _is_word_above_numbers(table: Table, index: int) -> bool:
    """The word itself may come again, in files that were joined end to end."""
    word = table.names[index]
    if word == "" or is_number(word) or word.lower() in values.NUMERIC_BLANKS:
        return False
    if not _are_numbers(set(values.first_cells(table, index, _ROWS_SAMPLED)) - {word}):
        return False  # this only saves time
    return _are_numbers(set(values.texts(table.columns[index]).dictionary.to_pylist()) - {word})


def _are_numbers(cells: set[str]) -> bool:
    filled = {cell for cell in cells if cell.lower() not in values.NUMERIC_BLANKS}
    return bool(filled) and all(map(is_number, filled))


def _recur(table: Table, cells: list[str], first_row: int = 0) -> bool:
    """Whether any of them is in the first two columns, from that row on."""
    wanted = pa.array(cells, pa.string())
    for column in table.columns[:2]:
        for rows in (column[first_row:_ROWS_SAMPLED], column[_ROWS_SAMPLED:]):  # the first part usually settles it
            if pc.any(pc.is_in(values.texts(rows).dictionary, wanted)).as_py():
                return True
    return False


def _are_usual_names(table: Table) -> bool:
    first_row = [name for name in table.names if name]
    if len(first_row) < 2:
        return False
    first, second = first_row[:2]
    with_a_role = [name for name in first_row if names.role_of(name)]
    if names.are_sides(first, second) or names.name_two_kinds(first, second) or len(with_a_role) > 1:
        return True
    if names.is_a_relative(second) and (names.is_a_node(first) or fold(first) in ("ego", "respondent")):
        return names.stem(first) is None
    for index, name in enumerate(table.names):
        if names.role_of(name) == "time" and any(map(_DIGIT.search, values.first_cells(table, index, 1))):
            return True
    # As hh1 and hh2, or i and j; unless the ids below are of that sort too.
    below = values.first_cells(table, table.names.index(first), _ROWS_SAMPLED)
    are_alike = any(len(cell) <= len(first) or names.stem(cell) is not None for cell in below)
    return bool(below) and names.are_twins(first, second) and not are_alike


def _header_or_data(table: Table, doubt: str) -> Undecided:
    return Undecided(
        f"{table.path}, line {table.first_line}: {doubt}",
        Reading("it is not data", {"header": True}),
        Reading("it is data", {"header": False}),
    )


def _without_further_headers(table: Table, file: File, tally: Tally) -> Table:
    """Survey software puts the questions under the columns' names."""
    if file.header_rows:
        further_rows = min(file.header_rows - 1, len(table))
    elif table.separator is None or len(table) < 2:  # other formats keep descriptions apart from the cells
        return table
    elif _restates_header(table):  # which no row of data does
        further_rows = 1
    elif _describes_columns(table):  # which is only likely
        further_rows = 1
        tally.warn_once(
            "second header",
            f"{table.path}, {table.unit} {table.lines[0]}: skipped {listing(_first_row(table))} as a second header. "
            "If it is one, set `header_rows: 2`. If it is data, set `header_rows: 1`.",
        )
    else:
        return table
    if further_rows:
        tally.skip("further_header", further_rows)
        tally.note(table.path, f"{further_rows + 1} rows of header", header_rows=further_rows + 1)
    return table.select(np.arange(len(table)) >= further_rows)


def _first_row(table: Table) -> list[str]:
    return [values.first_cells(table, index, 1)[0] for index in range(len(table.names))]


def _restates_header(table: Table) -> bool:
    """As 'Start Date' does under 'StartDate', in a workbook from Qualtrics."""
    first_row = _first_row(table)
    restated = 0
    for name, cell in zip(table.names, first_row, strict=True):
        if not is_number(name) and names.words(name) and names.words(name) == names.words(cell):
            restated += 1
    return restated > 1 and first_row != table.names


def _describes_columns(table: Table) -> bool:
    """The first row has words wherever all the others have numbers; or it has phrases that the others lack."""
    first_row = _first_row(table)
    filled = [cell for cell in first_row if cell]
    if any(map(is_number, filled)) or first_row == table.names or _recur(table, filled, first_row=1):
        return False
    words_above_numbers = 0
    phrases = 0
    for index, cell in enumerate(first_row):
        if cell.lower() in values.NUMERIC_BLANKS or says_no_answer(cell):
            continue
        below = set(values.first_cells(table, index, _ROWS_SAMPLED)[1:])
        if _are_numbers(below):
            words_above_numbers += 1
        elif _is_description(cell) and not any(map(_is_description, below)):
            phrases += 1
        elif index == 0:  # a word above words, where the ids usually are
            return False
    return words_above_numbers + phrases > 1


def _is_description(cell: str) -> bool:
    words = re.findall(r"\w+", cell.lower())
    return len(words) > 1 and (cell.endswith("?") or not _DESCRIBING_WORDS.isdisjoint(words))


def without_repeated_header(table: Table, tally: Tally) -> Table:
    """Files joined end to end repeat their header."""
    is_all_text = all(column.type == pa.string() for column in table.columns)
    if not is_all_text or all(is_number(name) or name == "" for name in table.names):
        return table
    is_header = np.ones(len(table), bool)
    for name, column in zip(table.names, table.columns, strict=True):
        if not is_header.any():
            break
        trimmed = pc.utf8_trim(column, " \ufeff")  # each file may have begun with a byte-order mark
        is_header &= pc.equal(trimmed, name).to_numpy()
    tally.skip("repeated_header", is_header.sum())
    return table.select(~is_header)
