"""The lines below a text file's first row, as cells: all at once if they are regular, and otherwise one by one."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.csv

from netform.base.errors import NetformError
from netform.reading.cells.table import Table, from_rows
from netform.reading.cells.values import is_number
from netform.reading.evidence.undecided import ADJACENCY
from netform.reading.formats.delimited.dialect import Dialect
from netform.reading.intake import Tally

_LONGEST_QUOTATION = 60  # characters, in a warning
_BLOCK_BYTES = 2**24  # that pyarrow parses at a time
_BATCH_ROWS = 200_000  # held as Python's lists at a time, which take far more memory than Arrow's columns
_RARE = 20  # a rule of thumb: rows that are short more often than one in this many are taken to be meant so


@dataclass(frozen=True)
class Body:
    path: str
    data: bytes
    first_line: int
    dialect: Dialect
    holds_pairs: bool

    def column_names(self) -> list[str]:
        """Stand-ins, until the first row is put back above the columns."""
        return [str(index) for index in range(self.dialect.width)]

    def line_count(self) -> int:
        line_ends = self.data.count(b"\n")
        return line_ends if self.data.endswith(b"\n") else line_ends + 1


def read_body(body: Body, tally: Tally) -> Table:
    table = _read_at_once(body)
    if table is None:
        table = _read_line_by_line(body, tally)
    return table


def _read_at_once(body: Body) -> Table | None:
    """With pyarrow. None unless each line is one full row."""
    if _may_have_comments(body) or _has_irregular_quotes(body):
        return None
    names = body.column_names()
    try:
        cells = pyarrow.csv.read_csv(
            pa.BufferReader(body.data),
            pyarrow.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(delimiter=body.dialect.separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if len(cells) != body.line_count():
        return None
    lines = np.arange(len(cells), dtype=np.int32) + body.first_line
    return Table(body.path, names, cells.columns, lines)


def _may_have_comments(body: Body) -> bool:
    for mark in body.dialect.comment_marks:
        if mark.encode() not in body.data:
            continue  # this only saves time: a mark alone is quicker to look for
        indented_mark = b" *" + re.escape(mark.encode())
        if re.match(indented_mark, body.data) or re.search(b"\n" + indented_mark, body.data):
            return True
    return False


def _has_irregular_quotes(body: Body) -> bool:
    """One is left open, or comes after a separator and a space, where pyarrow would keep it as part of the cell."""
    if b'"' not in body.data:
        return False
    is_left_open = body.data.count(b'"') % 2 == 1
    return is_left_open or f'{body.dialect.separator} "'.encode() in body.data


def _read_line_by_line(body: Body, tally: Tally) -> Table:
    """Copes with comments, ragged rows and quoted line breaks."""
    names = body.column_names()
    width = len(names)
    batches = []
    rows = []
    lines = []
    short_lines = []
    for line, cells in _numbered_rows(body, tally):
        if len(cells) > width and any(cell.strip() for cell in cells[width:]):
            hint = f" {ADJACENCY.advice()}" if body.holds_pairs else ""
            raise NetformError(
                f"{body.path}, line {line}: {len(cells)} cells where other rows have {width}. "
                f"Quote cells that contain the separator, or set `separator`.{hint}"
            )
        if len(cells) < width and any(cells):
            short_lines.append(line)
        rows.append(cells)
        lines.append(line)
        if len(rows) == _BATCH_ROWS:
            batches.append(from_rows(body.path, names, rows, lines))
            rows = []
            lines = []
    batches.append(from_rows(body.path, names, rows, lines))
    if short_lines and len(short_lines) <= 1 + body.line_count() / _RARE:
        tally.warn(f"{body.path}, line {short_lines[0]}: fewer cells than other rows. The rest are read as blank.")

    columns = []
    for index in range(width):
        columns.append(pa.chunked_array([batch.columns[index].chunk(0) for batch in batches]))
    every_line = np.concatenate([batch.lines for batch in batches])
    return Table(body.path, names, columns, every_line, is_ragged=bool(short_lines))


def warn_of_comment(path: str, number: int, line: str, tally: Tally) -> None:
    line = line.strip()
    tally.warn_once(
        "comment",
        f"{path}, line {number}: {line[:_LONGEST_QUOTATION]!r} is skipped as a comment, but is shaped like a row. "
        f'If it is a comment, set `comment: "{line[0]}"`. If ids may start so, set `comment: ""`.',
    )


def _numbered_rows(body: Body, tally: Tally) -> Iterator[tuple[int, list[str]]]:
    """The number of the line on which each row starts, and its cells."""
    separator = body.dialect.separator
    unread_lines = (line.decode().rstrip(" \n") + "\n" for line in io.BytesIO(body.data))
    number = body.first_line
    for line in unread_lines:
        if body.dialect.is_comment(line):
            tally.skip("comment", 1)
            if body.dialect.may_be_a_row(line):
                warn_of_comment(body.path, number, line, tally)
            number += 1
            continue
        from_here = itertools.chain([line], unread_lines)  # a quoted cell may take in further lines
        reader = csv.reader(from_here, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
        except csv.Error as error:
            raise NetformError(
                f'{body.path}, line {number}: a quotation mark is not closed, or text follows it. Write " as "".'
            ) from error
        if len(cells) == 1 and separator == "\t" and all(map(is_number, cells[0].split())):
            cells = cells[0].split()  # a space typed for a tab
        if reader.line_num > 1:
            tally.warn(f"{body.path}, line {number}: a quoted cell runs over {reader.line_num} lines.")
        yield number, cells
        number += reader.line_num
