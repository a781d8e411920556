"""A file's cells before they are given any meaning."""

import fnmatch
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
import pyarrow as pa

from netform.base.arrays import Array
from netform.base.errors import NetformError, suggestion
from netform.base.settings import fold

MATRIX_CELLS = "the matrix"  # names a column that holds all of its cells
RUN = ".."  # between the first and the last of some adjacent columns
_PANDAS_INDEX = "__index_level_"  # starts the name under which pandas saves an index that has none

# Which of the two a format usually means as a node's id. "either" is the labels, unless other files use the codes.
UsualIdentity = Literal["codes", "labels", "either"]


@dataclass(frozen=True)
class ValueLabels:
    """What a column's codes stand for: the value labels of Stata, SPSS and R, or the names of a graph file's nodes."""

    label_of_code: dict[str, str]  # none of these codes is missing
    missing: dict[str, str] = field(default_factory=dict)  # the codes for no answer, each with its label or ""
    identity: UsualIdentity = "codes"


@dataclass(frozen=True)
class Table:
    path: str
    names: list[str]
    columns: list[pa.ChunkedArray]
    lines: Array  # where each row is in the file
    unit: str = "line"  # what a message calls those places
    first_line: int | None = None  # set while `names` may yet prove to be a row of data
    comment_names: list[str] | None = None  # a comment just above the first row that fits the columns
    separator: str | None = None
    decimal: str | None = "."  # None if the cells themselves must show the decimal mark
    codes: dict[int, pa.ChunkedArray] = field(default_factory=dict)  # of the columns whose cells are value labels
    labels: dict[int, ValueLabels] = field(default_factory=dict)
    layout: Literal["matrix", "adjacency", "by position"] | None = None  # if the format tells
    is_ragged: bool = False  # some of its lines are short
    is_undirected: bool = False  # the file says so of itself

    @cached_property
    def coded_columns(self) -> dict[int, pa.DictionaryArray]:
        """Where `values.coded_column` keeps its work. A changed copy of the table starts afresh."""
        return {}

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, row: int, message: str) -> NetformError:
        return NetformError(f"{self.path}, {self.unit} {self.lines[row]}: {message}")

    def describe(self, index: int) -> str:
        """A column, for a message."""
        name = self.names[index]
        if name == MATRIX_CELLS:
            return name
        if name in ("", str(index + 1)):
            return f"column {index + 1}"
        return repr(name)

    def unlabelled(self, index: int) -> pa.ChunkedArray:
        """A column, with its codes in the place of its value labels if it has any."""
        return self.codes.get(index, self.columns[index])

    def find(self, name: str) -> int:
        """The column with this name, or at this position counting from 1."""
        found = [index for index, header in enumerate(self.names) if header == name]
        if not found:
            found = [index for index, header in enumerate(self.names) if fold(header) == fold(name)]
        if len(found) > 1:
            raise NetformError(
                f"{self.path}: columns {found[0] + 1} and {found[1] + 1} are both called {name!r}. "
                "Rename one, or give its position in place of its name."
            )
        if found:
            return found[0]
        if name.isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        raise NetformError(f"{self.path}: no column {name!r}. {suggestion(name, self.names)}")

    def find_all(self, names: list[str]) -> list[int]:
        """As `find`, with * as a wildcard, and first..last for a run of columns."""
        found = []
        for name in names:
            matches = [index for index, header in enumerate(self.names) if fnmatch.fnmatch(fold(header), fold(name))]
            if "*" in name and matches:
                found += matches
            elif RUN in name and not matches:
                found += self._find_run(name)
            else:
                found.append(self.find(name))
        return found

    def _find_run(self, run: str) -> range:
        first, _, last = run.partition(RUN)
        found = range(self.find(first), self.find(last) + 1)
        if not found:
            raise NetformError(f"{self.path}: column {last!r} comes before {first!r}. Write {last}{RUN}{first}.")
        return found

    def only(self, indexes: list[int]) -> Self:
        """These columns, in this order."""
        return replace(
            self,
            names=[self.names[index] for index in indexes],
            columns=[self.columns[index] for index in indexes],
            codes={new: self.codes[old] for new, old in enumerate(indexes) if old in self.codes},
            labels={new: self.labels[old] for new, old in enumerate(indexes) if old in self.labels},
        )

    def with_column(self, name: str, column: pa.ChunkedArray) -> Self:
        """One more, at the end."""
        return replace(self, names=[*self.names, name], columns=[*self.columns, column])

    def select(self, rows: Array) -> Self:
        """The rows marked true."""
        if rows.all():
            return self
        codes = {index: column.filter(rows) for index, column in self.codes.items()}
        columns = [column.filter(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows], codes=codes)

    def first_row_as_header(self) -> Self:
        return replace(self, first_line=None)

    def first_row_as_data(self) -> Self:
        """The columns are then named by the comment above them, or else numbered from 1."""
        assert self.first_line is not None
        columns = []
        for cell, column in zip(self.names, self.columns, strict=True):
            columns.append(pa.chunked_array([pa.array([cell]), *column.chunks]))
        names = self.comment_names or numbers_from_one(len(columns))
        lines = np.append(self.first_line, self.lines)
        return replace(self, names=names, columns=columns, lines=lines, first_line=None)


def numbers_from_one(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def text_column(cells: list[str]) -> pa.ChunkedArray:
    return pa.chunked_array([cells], pa.string())


def from_rows(path: str, names: list[str], rows: list[list[str]], lines: list[int] | None = None) -> Table:
    """A table of text; short rows are filled with blanks."""
    columns = []
    for index in range(len(names)):
        columns.append(text_column([row[index] if index < len(row) else "" for row in rows]))
    if lines is None:
        return Table(path, names, columns, np.arange(1, len(rows) + 1), unit="row")
    return Table(path, names, columns, np.array(lines, np.int64))


def from_arrow(path: str, cells: pa.Table) -> Table:
    """A table whose columns keep their types. Those that hold lists or records are left out."""
    names: list[str] = []
    columns: list[pa.ChunkedArray] = []
    for name, column in zip(cells.column_names, cells.columns, strict=True):
        if pa.types.is_nested(column.type):
            continue
        if not name.startswith(_PANDAS_INDEX):
            names.append(name.strip())
            columns.append(column)
        elif not pa.types.is_integer(column.type):  # the rows' names go first, with no header, as in CSV
            names.insert(0, "")
            columns.insert(0, column)
    return from_columns(path, names, columns, len(cells))


def from_columns(path: str, names: list[str], columns: list[pa.ChunkedArray], row_count: int) -> Table:
    return Table(path, names, columns, np.arange(1, row_count + 1), unit="row")
