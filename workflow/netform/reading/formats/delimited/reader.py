"""Delimited text: find the separator and where the table starts, then read every cell as text."""

import fnmatch
import io
import itertools
import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.reading.cells.table import Table, from_rows
from netform.reading.cells.values import is_number
from netform.reading.evidence.header import known_ends
from netform.reading.formats.delimited.body import Body, read_body
from netform.reading.formats.delimited.dialect import Dialect, detect_dialect
from netform.reading.intake import Tally
from netform.reading.settings import File

HEAD_LINES = 100  # a rule of thumb: the table must start within these, and they show how it is written
_TWO_MODE_START = "% bip"  # as KONECT's files of bipartite networks begin
_DECLARED_SEPARATOR = re.compile(r"sep=(?P<separator>.)")  # a first line that Excel understands
_LONGEST_TITLE = 60  # characters, in a warning


def read_delimited(path: str, data: bytes, file: File, tally: Tally) -> Table:
    """The table's first row becomes its `names`. Whether that row is a header is left to `settle_header`."""
    raw_head = list(itertools.islice(io.BytesIO(data), HEAD_LINES))
    head = [line.decode().rstrip("\n") for line in raw_head]
    if not head:
        return from_rows(path, names=[], rows=[])
    if head[0].startswith(_TWO_MODE_START):
        raise NetformError(
            f"{path}: a two-mode network, whose two columns of ids are different nodes. Project it first."
        )
    declared = _DECLARED_SEPARATOR.fullmatch(head[0])
    if declared:
        file = file.model_copy(update={"separator": file.separator or declared["separator"]})
        head[0] = ""

    dialect = detect_dialect(head, file)
    start = _find_first_row(head, dialect, file)
    if start is None and len(head) == HEAD_LINES:
        raise NetformError(f"{path}: no table in the first {HEAD_LINES} lines. Set `separator`, or cut the preamble.")
    if start is None:
        return from_rows(path, names=[], rows=[])
    preamble = head[:start]
    _count_preamble(path, preamble, dialect, tally)

    first_row = head[start]
    first_line = start + 1
    is_commented_header = dialect.is_comment(first_row)
    names = dialect.uncommented(first_row) if is_commented_header else dialect.split(first_row)
    dialect = replace(dialect, width=max(dialect.width, len(names)))

    bytes_above_body = sum(map(len, raw_head[:first_line]))
    table = read_body(Body(path, dialect.tidied(data[bytes_above_body:]), first_line + 1, dialect), tally)
    table = _without_blanks(table, len(names), tally)
    names = _fit_names(table, names, first_row, first_line)
    return replace(
        table,
        names=names,
        columns=table.columns[: len(names)],
        first_line=None if is_commented_header else first_line,
        comment_names=_names_in_last_comment(preamble, dialect, len(names)),
        separator=dialect.separator,
        decimal=file.decimal,
    )


def _find_first_row(head: list[str], dialect: Dialect, file: File) -> int | None:
    """Its index among the lines, above which may be titles, comments and blanks. The surest signs are tried first."""
    rows = {}  # the cells of each line that is neither a comment nor blank
    for index, line in enumerate(head):
        if not dialect.is_comment(line) and any(dialect.split(line)):
            rows[index] = dialect.split(line)

    # A line that has the columns that the config names, even if it is a comment.
    wanted = [fold(name) for name in file.named_columns() if not name.isdecimal()]
    if wanted and file.header is not False:
        others = {index: dialect.uncommented(line) for index, line in enumerate(head) if index not in rows}
        for index, cells in (rows | others).items():
            if all(fnmatch.filter(map(fold, cells), name) for name in wanted):
                return index

    # A line with names such as source and target, above any numbers.
    for index, cells in rows.items():
        if is_number(cells[0]):
            break
        if known_ends(cells):
            return index

    for index, cells in rows.items():
        if not _looks_like_title(cells, dialect):
            return index
    return None


def _looks_like_title(cells: list[str], dialect: Dialect) -> bool:
    first, *others = cells
    if is_number(first):
        return False
    is_lone_phrase = dialect.width > 1 and not any(others) and (not others or " " in first)
    fits_table = len(cells) in (dialect.width, dialect.width - 1)  # R's headers are one short
    is_prose = dialect.separator == " " and not fits_table
    return is_lone_phrase or is_prose


def _count_preamble(path: str, preamble: list[str], dialect: Dialect, tally: Tally) -> None:
    for line in preamble:
        if not any(dialect.split(line)):
            tally.skip("blank", 1)
        elif dialect.has_comment_mark(line):
            tally.skip("comment", 1)
        else:
            tally.skip("title", 1)
            tally.warn(f"{path}: skipped {line[:_LONGEST_TITLE]!r} above the table.")


def _names_in_last_comment(preamble: list[str], dialect: Dialect, width: int) -> list[str] | None:
    """A comment just above the table may name its columns."""
    if not preamble or not dialect.has_comment_mark(preamble[-1]):
        return None
    names = dialect.uncommented(preamble[-1])
    if len(names) != width or any(map(is_number, names)):
        return None
    return names


def _without_blanks(table: Table, name_count: int, tally: Tally) -> Table:
    """Drop empty rows, and empty columns past the header's last."""
    row_is_filled = np.zeros(len(table), bool)
    for column in table.columns:
        if row_is_filled.all():
            break
        row_is_filled |= _is_filled(column).to_numpy()
    tally.skip("blank", (~row_is_filled).sum())
    columns = list(table.columns)
    while len(columns) > name_count and _is_empty(columns[-1]):
        columns.pop()
    return replace(table, columns=columns).select(row_is_filled)


def _fit_names(table: Table, names: list[str], first_row: str, first_line: int) -> list[str]:
    """A name for each column, less the last columns if they have neither a name nor cells."""
    width = len(table.columns)
    # R leaves the column of row names out of its header. It quotes the others; or they may label a square matrix.
    looks_like_r = first_row.lstrip().startswith('"') or len(names) == len(table)
    if len(names) == width - 1 and looks_like_r:
        return ["", *names]
    if len(names) < width:
        raise NetformError(
            f"{table.path}, line {first_line}: {len(names)} cells where the rows below have {width}. "
            "Complete this line, or set `separator`."
        )
    while names and names[-1] == "" and _is_empty(table.columns[len(names) - 1]):
        names = names[:-1]
    return names


def _is_filled(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.not_equal(pc.utf8_trim_whitespace(column), "")


def _is_empty(column: pa.ChunkedArray) -> bool:
    return not pc.any(_is_filled(column)).as_py()
