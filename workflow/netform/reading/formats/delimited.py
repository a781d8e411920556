"""Delimited text: find the separator and where the table starts, then read every cell as text."""

import csv
import fnmatch
import io
import itertools
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.reading.cells.headers import known_ends
from netform.reading.cells.table import Table, from_rows
from netform.reading.cells.values import is_number
from netform.reading.intake import Tally
from netform.reading.settings import File

_ONE_COLUMN = "\x1f"
_HEAD_LINES = 100
_BATCH_ROWS = 200_000

csv.field_size_limit(2**30)


@dataclass(frozen=True)
class _Dialect:
    separator: str
    marks: tuple[str, ...]
    marks_given: bool

    def split(self, line: str) -> list[str]:
        line = " ".join(line.split()) if self.separator == " " else line.strip(" ")
        return [cell.strip() for cell in next(csv.reader([line], delimiter=self.separator, skipinitialspace=True), [])]

    def is_comment(self, line: str, width: int) -> bool:
        """'#metoo,#maga' is a row of ids; '# 3,4' and '#note' are comments."""
        line = line.lstrip()
        if not line.startswith(self.marks):
            return False
        certain = self.marks_given or self.separator == " " or not line[1:2].isalnum()
        return certain or len(self.split(line)) != width

    def uncommented(self, line: str) -> list[str]:
        return self.split(line.lstrip().lstrip("".join(self.marks)))


def read_delimited(path: str, data: bytes, file: File, tally: Tally) -> Table:
    raw_head = list(itertools.islice(io.BytesIO(data), _HEAD_LINES))
    head = [line.decode().rstrip("\n") for line in raw_head]
    if head and head[0].startswith("% bip"):
        raise NetformError(
            f"{path}: a two-mode network, whose two columns of ids are different nodes. Project it first."
        )
    marks = ("#", "%") if file.comment is None else tuple(filter(None, [file.comment]))
    if head and (declared := re.fullmatch(r"sep=(.)", head[0])):
        file, head[0] = file.model_copy(update={"separator": file.separator or declared[1]}), ""
    dialect, width = _detect(head, file, _Dialect(",", marks, file.comment is not None))
    start = _first_table_line(head, dialect, width, file)
    if start is None:
        if len(head) == _HEAD_LINES:
            raise NetformError(
                f"{path}: no table in the first {_HEAD_LINES} lines. Set `separator`, or cut the preamble."
            )
        return from_rows(path, [], [])
    for line in head[:start]:
        kind = "blank" if not any(dialect.split(line)) else "comment" if line.lstrip().startswith(marks) else "title"
        tally.skip(kind, 1)
        if kind == "title":
            tally.warn(f"{path}: skipped {line[:60]!r} above the table.")
    commented = dialect.is_comment(head[start], width)
    names = dialect.uncommented(head[start]) if commented else dialect.split(head[start])
    offset = sum(map(len, raw_head[: start + 1]))
    body = _Body(path, data[offset:], start + 2, dialect, max(width, len(names)), tally)
    table = _without_blanks(body.read_quickly() or body.read_carefully(), len(names), tally)
    names = _fit_names(table, names, head[start], start + 1)
    above = dialect.uncommented(head[start - 1]) if start and head[start - 1].lstrip().startswith(marks) else []
    return replace(
        table,
        names=names,
        columns=table.columns[: len(names)],
        first_line=None if commented else start + 1,
        comment_names=above if len(above) == len(names) and not any(map(is_number, above)) else None,
        separator=dialect.separator,
        decimal=file.decimal,
    )


def _detect(head: list[str], file: File, base: _Dialect) -> tuple[_Dialect, int]:
    """The separator that splits the most lines alike, and the usual number of cells."""
    lines = [line for line in head if line.strip() and not line.lstrip().startswith(base.marks)] or head

    def fit(separator: str) -> tuple[float, int]:
        widths = [len(replace(base, separator=separator).split(line)) for line in lines] or [1]
        width, count = max(Counter(widths).items(), key=lambda item: (item[1], item[0]))
        return (sum(each > 1 for each in widths) + count * (width > 1) / 2) / len(widths), width

    separator = file.separator
    if separator is None:
        # Ties go to the first: commas also appear as decimal marks, and spaces inside names.
        separator = max("\t;|,", key=lambda candidate: fit(candidate)[0])
        numbers = [line.strip() for line in lines if line.split()[1:] and all(map(is_number, line.split()))]
        spaced = [
            line for line in numbers if " " in line and separator not in line.replace(",", "") and ", " not in line
        ]
        if fit(separator)[0] < 0.5 or (len(spaced) >= len(lines) / 2 and len(numbers) >= len(lines) - 1):
            lone_header = bool(lines) and [fold(lines[0])] == [fold(name) for name in file.named_columns()]
            separator = " " if fit(" ")[0] > 0.75 and not lone_header else _ONE_COLUMN
    return replace(base, separator=separator), fit(separator)[1]


def _first_table_line(head: list[str], dialect: _Dialect, width: int, file: File) -> int | None:
    wanted = [fold(name) for name in file.named_columns() if not name.isdecimal()]
    rows = {index: dialect.split(line) for index, line in enumerate(head) if not dialect.is_comment(line, width)}
    rows = {index: cells for index, cells in rows.items() if any(cells)}
    if wanted and file.header is not False:
        commented = {index: dialect.uncommented(line) for index, line in enumerate(head) if index not in rows}
        for index, cells in [*rows.items(), *commented.items()]:
            if all(fnmatch.filter(map(fold, cells), name) for name in wanted):
                return index
    for index, cells in rows.items():
        if any(map(is_number, cells[:1])):
            break
        if known_ends(cells):
            return index
    for index, cells in rows.items():
        lone_phrase = width > 1 and not any(cells[1:]) and (len(cells) == 1 or " " in cells[0])
        prose = dialect.separator == " " and len(cells) not in (width, width - 1) and not any(map(is_number, cells[:1]))
        if is_number(cells[0]) or not (lone_phrase or prose):
            return index
    return None


@dataclass
class _Body:
    """The lines below the first row."""

    path: str
    data: bytes
    first_line: int
    dialect: _Dialect
    width: int
    tally: Tally

    def __post_init__(self) -> None:
        if self.dialect.separator == " ":
            self.data = self.data.replace(b"\t", b" ")
            while b"  " in self.data:
                self.data = self.data.replace(b"  ", b" ")
            self.data = self.data.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")

    def read_quickly(self) -> Table | None:
        """With pyarrow, when each line is one full row."""
        starts = [f"{space}{mark}".encode() for mark in self.dialect.marks for space in ("", " ")]
        if self.data.startswith(tuple(starts)) or any(
            mark in self.data and b"\n" + mark in self.data for mark in starts
        ):
            return None
        if b'"' in self.data and (self.data.count(b'"') % 2 or f'{self.dialect.separator} "'.encode() in self.data):
            return None
        names = [str(index) for index in range(self.width)]
        try:
            cells = pyarrow.csv.read_csv(
                pa.BufferReader(self.data),
                pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 24),
                pyarrow.csv.ParseOptions(delimiter=self.dialect.separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
            )
        except pa.ArrowInvalid:
            return None
        if len(cells) != self.data.count(b"\n") + (not self.data.endswith(b"\n")):
            return None
        return Table(self.path, names, cells.columns, np.arange(len(cells), dtype=np.int32) + self.first_line)

    def read_carefully(self) -> Table:
        """Line by line: comments, ragged rows and quoted line breaks."""
        names = [str(index) for index in range(self.width)]
        source = (line.decode().rstrip(" \n") + "\n" for line in io.BytesIO(self.data))
        batches, rows, lines, short, number = [], [], [], [], self.first_line
        for line in source:
            if self.dialect.is_comment(line, self.width):
                self.tally.skip("comment", 1)
                number += 1
                continue
            reader = csv.reader(
                itertools.chain([line], source), delimiter=self.dialect.separator, skipinitialspace=True, strict=True
            )
            try:
                cells = next(reader)
            except csv.Error as error:
                raise NetformError(
                    f'{self.path}, line {number}: a quotation mark is not closed, or text follows it. Write " as "".'
                ) from error
            if len(cells) == 1 and self.dialect.separator == "\t" and all(map(is_number, cells[0].split())):
                cells = cells[0].split()  # a space typed for a tab
            if reader.line_num > 1:
                self.tally.warn(f"{self.path}, line {number}: a quoted cell runs over {reader.line_num} lines.")
            if any(cell.strip() for cell in cells[self.width :]):
                raise NetformError(
                    f"{self.path}, line {number}: {len(cells)} cells where other rows have {self.width}. "
                    "Quote cells that contain the separator, or set `separator`."
                )
            if len(cells) < self.width and any(cells):
                short.append(number)
            rows.append(cells)
            lines.append(number)
            number += reader.line_num
            if len(rows) == _BATCH_ROWS:
                batches.append(from_rows(self.path, names, rows, lines))
                rows, lines = [], []
        if 0 < len(short) <= 1 + (number - self.first_line) / 20:
            self.tally.warn(f"{self.path}, line {short[0]}: fewer cells than other rows. The rest are read as blank.")
        batches.append(from_rows(self.path, names, rows, lines))
        columns = [
            pa.chunked_array([batch.columns[index].chunk(0) for batch in batches]) for index in range(self.width)
        ]
        return Table(self.path, names, columns, np.concatenate([batch.lines for batch in batches]))


def _without_blanks(table: Table, named: int, tally: Tally) -> Table:
    """Drop empty rows, and empty columns past the header's last."""
    filled = np.zeros(len(table), bool)
    for column in table.columns:
        if not filled.all():
            filled |= _filled(column).to_numpy()
    tally.skip("blank", (~filled).sum())
    columns = list(table.columns)
    while len(columns) > named and not pc.any(_filled(columns[-1])).as_py():
        columns.pop()
    return replace(table, columns=columns).select(filled)


def _filled(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.not_equal(pc.utf8_trim_whitespace(column), "")


def _fit_names(table: Table, names: list[str], line: str, number: int) -> list[str]:
    width = len(table.columns)
    # R leaves the column of row names out of its header.
    if len(names) == width - 1 and (line.lstrip().startswith('"') or len(names) == len(table)):
        return ["", *names]
    if len(names) < width:
        raise NetformError(
            f"{table.path}, line {number}: {len(names)} cells where the rows below have {width}. "
            "Complete this line, or set `separator`."
        )
    while names and not names[-1] and not pc.any(_filled(table.columns[len(names) - 1])).as_py():
        names = names[:-1]
    return names
