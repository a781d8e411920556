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
from netform.base.limits import MAX_COLUMNS
from netform.base.settings import fold
from netform.reading.cells.table import RUN, Table, from_rows
from netform.reading.cells.values import is_number
from netform.reading.evidence.names import usual_ends
from netform.reading.evidence.undecided import ADJACENCY, Undecided
from netform.reading.formats.delimited.adjacency import is_from_networkx, read_adjacency
from netform.reading.formats.delimited.body import Body, read_body, warn_of_comment
from netform.reading.formats.delimited.dialect import Dialect, detect_dialect
from netform.reading.formats.delimited.networkx_lists import has_attribute_dicts, read_networkx_list
from netform.reading.formats.graphs.graph import refuse_two_modes
from netform.reading.intake import Tally
from netform.reading.settings import Edges, File, Nodes

HEAD_LINES = 100  # a rule of thumb: the table must start within these, and they show how it is written
_TWO_MODE_START = "% bip"  # as KONECT's files of bipartite networks begin
_UNDIRECTED = re.compile(r"% sym\b|# Undirected graph")  # as KONECT's and SNAP's undirected networks do
_QUALTRICS_IDS = re.compile(r"""\{["']+ImportId["']+:""")  # in the last row of its header
_SEPARATORS_IN_WORDS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces", "|": "bars"}
_DECLARED_SEPARATOR = re.compile(r"sep=(?P<separator>.)")  # a first line that Excel understands
_LONGEST_TITLE = 60  # characters, in a warning


def read_delimited(path: str, data: bytes, file: File, tally: Tally) -> Table:
    """The table's first row becomes its `names`. Whether that row is a header is left to `settle_header`."""
    table = read_cells(path, data, file, tally)
    if table.separator in _SEPARATORS_IN_WORDS:
        tally.note(path, f"text separated by {_SEPARATORS_IN_WORDS[table.separator]}", separator=table.separator)
    else:
        tally.note(path, "text")
    return table


def read_cells(path: str, data: bytes, file: File, tally: Tally) -> Table:
    """Of a text file, or of a sheet that was written out as one."""
    raw_head = list(itertools.islice(io.BytesIO(data), HEAD_LINES))
    head = [line.decode().rstrip("\n") for line in raw_head]
    if not head:
        return from_rows(path, names=[], rows=[])
    if head[0].startswith(_TWO_MODE_START) and not file.is_two_mode:
        refuse_two_modes(path)
    declared = _DECLARED_SEPARATOR.fullmatch(head[0])
    if declared:
        file = file.model_copy(update={"separator": file.separator or declared["separator"]})
        head[0] = ""
    if isinstance(file, Edges):
        is_unstated = file.layout is None and not file.named_columns()
        if file.layout == "adjacency" or (is_unstated and is_from_networkx(path, data)):
            return read_adjacency(path, data[len(declared[0]) :] if declared else data, file, tally)
    if file.holds_pairs and not file.header and has_attribute_dicts(head):
        return read_networkx_list(path, data, tally)
    table = _read_columns(path, data, raw_head, head, file, tally)
    return replace(table, is_undirected=_UNDIRECTED.match(head[0]) is not None)


def _read_columns(path: str, data: bytes, raw_head: list[bytes], head: list[str], file: File, tally: Tally) -> Table:
    head = list(head)
    questions = _qualtrics_questions(head)
    header_end = questions.stop
    for index in questions:
        head[index] = ""

    dialect = detect_dialect(head, data, file)
    if dialect.width > MAX_COLUMNS:
        raise NetformError(
            f"{path}: {dialect.width:,} columns, and the limit is {MAX_COLUMNS:,}. Has it lost its line ends?"
        )
    start = _find_first_row(head, dialect, file)
    if start is None and len(head) == HEAD_LINES:
        raise NetformError(f"{path}: no table in the first {HEAD_LINES} lines. Set `separator`, or cut the preamble.")
    if start is None:
        return from_rows(path, names=[], rows=[])
    preamble = head[:start]
    _refuse_row_as_title(path, preamble, head[start:], dialect)
    _count_preamble(path, preamble, dialect, tally)
    _warn_of_rows_among_comments(path, preamble, head[start:], dialect, tally)

    first_row = head[start]
    first_line = start + 1
    is_commented_header = dialect.is_comment(first_row)
    names = dialect.uncommented(first_row) if is_commented_header else dialect.split(first_row)
    dialect = replace(dialect, width=max(dialect.width, len(names)))

    lines_above_body = max(first_line, header_end)
    if header_end:
        tally.skip("further_header", header_end - first_line)
        tally.note(path, "an export from Qualtrics")
    body = dialect.tidied(data[sum(map(len, raw_head[:lines_above_body])) :])
    table = read_body(Body(path, body, lines_above_body + 1, dialect, file.holds_pairs), tally)
    by_position = isinstance(file, Nodes) and file.by_position
    if by_position and len(names) > 1 and b"\n\n" in b"\n" + body.rstrip():
        raise NetformError(
            f"{path}: an empty line would shift the rows below it. Delete it, or give it its separators."
        )
    table = _without_blanks(table, len(names), tally, by_position=by_position)
    names = _fit_names(table, names, first_row, first_line, holds_pairs=file.holds_pairs)
    comment_names = names if is_commented_header else _names_in_last_comment(preamble, dialect, len(names))
    return replace(
        table,
        names=names,
        columns=table.columns[: len(names)],
        first_line=None if is_commented_header or header_end else first_line,
        comment_names=comment_names,
        separator=dialect.separator,
        decimal=file.decimal,
    )


def _qualtrics_questions(head: list[str]) -> range:
    """The indexes of the lines below the columns' names, down to that of the import ids. Empty in other files."""
    for index, line in enumerate(head):
        columns = len(_QUALTRICS_IDS.findall(line))
        if columns and index > 0:
            has_a_cell_for_each = [len(re.split("[,;\t]", above)) >= columns for above in head[:index]]
            names_at = has_a_cell_for_each.index(True) if any(has_a_cell_for_each) else 0
            return range(names_at + 1, index + 1)
    return range(0)


def _find_first_row(head: list[str], dialect: Dialect, file: File) -> int | None:
    """Its index among the lines, above which may be titles, comments and blanks. The surest signs are tried first."""
    rows = {}  # the cells of each line that is neither a comment nor blank
    for index, line in enumerate(head):
        if not dialect.is_comment(line) and any(dialect.split(line)):
            rows[index] = dialect.split(line)

    # A line that has the columns that the config names, even if it is a comment.
    wanted = [fold(name) for name in file.named_columns() if not name.isdecimal() and RUN not in name]
    if wanted and file.header is not False:
        others = {index: dialect.uncommented(line) for index, line in enumerate(head) if index not in rows}
        for index, cells in (rows | others).items():
            if all(fnmatch.filter(map(fold, cells), name) for name in wanted):
                return index

    # A line with names such as source and target, above any numbers.
    for index, cells in rows.items():
        if is_number(cells[0]):
            break
        if usual_ends(cells):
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


def _refuse_row_as_title(path: str, preamble: list[str], below: list[str], dialect: Dialect) -> None:
    """Where most lines are one name with a space in it, a line of several names looks like prose."""
    for number, line in enumerate(preamble, start=1):
        parts = re.split(r" *[,;|\t] *", line.strip())
        if len(parts) > 1 and not dialect.has_comment_mark(line) and set(filter(None, parts)).intersection(below):
            raise Undecided(f"{path}, line {number}: this lists names that later lines have by themselves.", ADJACENCY)


def _count_preamble(path: str, preamble: list[str], dialect: Dialect, tally: Tally) -> None:
    for line in preamble:
        if not any(dialect.split(line)):
            tally.skip("blank", 1)
        elif dialect.has_comment_mark(line):
            tally.skip("comment", 1)
        else:
            tally.skip("title", 1)
            title = " ".join(filter(None, dialect.split(line)))
            tally.warn(f"{path}: skipped {title[:_LONGEST_TITLE]!r} above the table.")


def _warn_of_rows_among_comments(
    path: str, preamble: list[str], below: list[str], dialect: Dialect, tally: Tally
) -> None:
    cells_below = {cell for line in below for cell in dialect.split(line)}
    for number, line in enumerate(preamble, start=1):
        if dialect.may_be_a_row(line) and cells_below.intersection(dialect.split(line)):
            warn_of_comment(path, number, line, tally)


def _names_in_last_comment(preamble: list[str], dialect: Dialect, width: int) -> list[str] | None:
    """A comment just above the table may name its columns."""
    if not preamble or not dialect.has_comment_mark(preamble[-1]):
        return None
    names = dialect.uncommented(preamble[-1])
    if len(names) != width or any(map(is_number, names)):
        return None
    return names


def _without_blanks(table: Table, name_count: int, tally: Tally, *, by_position: bool) -> Table:
    """Drop empty rows, and empty columns past the header's last. By position, only the last rows are not nodes."""
    row_is_filled = np.zeros(len(table), bool)
    for column in table.columns:
        if row_is_filled.all():
            break
        row_is_filled |= _is_filled(column).to_numpy()
    if by_position and row_is_filled.any():
        row_is_filled[: np.flatnonzero(row_is_filled)[-1]] = True
    tally.skip("blank", (~row_is_filled).sum())
    columns = list(table.columns)
    while len(columns) > name_count and _is_empty(columns[-1]):
        columns.pop()
    return replace(table, columns=columns).select(row_is_filled)


def _fit_names(table: Table, names: list[str], first_row: str, first_line: int, *, holds_pairs: bool) -> list[str]:
    """A name for each column, less the last columns if they have neither a name nor cells."""
    width = len(table.columns)
    # R leaves the column of row names out of its header. It quotes the others; or they may label a square matrix.
    looks_like_r = first_row.lstrip().startswith('"') or len(names) == len(table)
    is_after_blank = first_row.startswith(" ") and "  " not in first_row  # as pandas leaves it, between spaces
    if len(names) == width - 1 and (looks_like_r or is_after_blank):
        return ["", *names]
    if len(names) < width:
        hint = f" {ADJACENCY.advice()}" if holds_pairs else ""
        raise NetformError(
            f"{table.path}, line {first_line}: {len(names)} cells where the rows below have {width}. "
            f"Complete this line, or set `separator`.{hint}"
        )
    while names and names[-1] == "" and _is_empty(table.columns[len(names) - 1]):
        names = names[:-1]
    return names


def _is_filled(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.not_equal(pc.utf8_trim_whitespace(column), "")


def _is_empty(column: pa.ChunkedArray) -> bool:
    return not pc.any(_is_filled(column)).as_py()
