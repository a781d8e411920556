"""Adjacency lists: each line is a node, and then its neighbours. Lines may be of any length."""

import csv
import re

import numpy as np

from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.reading.cells.table import Table, text_column
from netform.reading.cells.values import is_number
from netform.reading.evidence.names import words
from netform.reading.evidence.undecided import Reading, Undecided
from netform.reading.intake import Tally
from netform.reading.settings import File

_NETWORKX_START = re.compile(rb"#.*\n# GMT .*\n#.*\n")  # as `write_adjlist` begins
_SEPARATORS = ("\t", ";", "|", ",")
_NUMBERS_AND_SEPARATORS = re.compile(r"[\d\s;|,:]+")
_HEADER_WORDS = {"node", "id", "ego", "source", "neighbours", "neighbors", "friend", "friends", "alter", "target"}
_LINES_SAMPLED = 1000


def is_from_networkx(path: str, data: bytes) -> bool:
    start = _NETWORKX_START.match(data)
    if start and re.search(rb"\{.*\}\n", data):
        raise NetformError(f"{path}: this is networkx's multiline adjacency list. Write it with `write_adjlist`.")
    return start is not None


def read_adjacency(path: str, data: bytes, file: File, tally: Tally) -> Table:
    """A row for each node and neighbour. A node with none has one row, with a blank."""
    text_of_line = _data_lines(data, file, tally)
    separator = file.separator or _separator(path, list(text_of_line.values()))
    cells_of_line = {number: _split(line, separator) for number, line in text_of_line.items()}
    rows = [(number, cells) for number, cells in cells_of_line.items() if any(cells)]
    if rows and _has_header([cells for _, cells in rows], file):
        rows = rows[file.header_rows or 1 :]
        tally.note(path, "a header above the lines", header=True)

    sources = []
    targets = []
    lines = []
    for number, (node, *others) in rows:
        neighbours = [other for other in others if other] or [""]
        sources += [node] * len(neighbours)
        targets += neighbours
        lines += [number] * len(neighbours)
    columns = [text_column(sources), text_column(targets)]
    return Table(
        path, ["node", "neighbours"], columns, np.array(lines, np.int64), separator=separator, layout="adjacency"
    )


def _data_lines(data: bytes, file: File, tally: Tally) -> dict[int, str]:
    """By their numbers. A line that starts with a comment mark is data if that first word is also a neighbour."""
    marks = ("#", "%") if file.comment is None else tuple(filter(None, [file.comment]))
    every_line = [line.strip() for line in data.decode().removesuffix("\n").split("\n")]
    marked_neighbours = set()
    if file.comment is None:
        for line in every_line:
            if "#" in line[1:] or "%" in line[1:]:
                marked_neighbours.update(re.findall(r"(?<=[\s,;|])[#%]\w[^\s,;|]*", line))
    lines = {}
    for number, line in enumerate(every_line, start=1):
        if not line:
            tally.skip("blank", 1)
        elif line.startswith(marks) and re.split(r"[\s,;|]", line, maxsplit=1)[0] not in marked_neighbours:
            tally.skip("comment", 1)
        else:
            lines[number] = line
    return lines


def _separator(path: str, lines: list[str]) -> str | None:
    """None for any of them, which is safe where all ids are numbers, as in '1: 2, 3'."""
    if all(_NUMBERS_AND_SEPARATORS.fullmatch(line) for line in lines[1:]):
        is_all_numbers = not lines or _NUMBERS_AND_SEPARATORS.fullmatch(lines[0])
        if is_all_numbers or len(lines) > 1:
            return None
    lines_with = {separator: sum(separator in line for line in lines) for separator in _SEPARATORS}
    commonest = max(_SEPARATORS, key=lambda separator: lines_with[separator])
    if lines_with[commonest] == 0:
        return " "
    with_spaces_alone = sum(" " in line and commonest not in line for line in lines)
    if with_spaces_alone > lines_with[commonest]:
        raise Undecided(
            f"{path}: a few lines have {commonest!r}, and more have only spaces.",
            Reading("spaces separate the ids", {"separator": "space"}),
            Reading("ids have spaces in them", {"separator": commonest}),
        )
    return commonest


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return re.split(r"[\s;|,:]+", line)
    if separator == " ":
        line = " ".join(line.split())
    first, colon, rest = line.partition(": ")
    if (colon or line.endswith(":")) and separator not in first and '"' not in first:  # as in 'Ann: Bob, Cy'
        line = f"{first.removesuffix(':')}{separator}{rest}"
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _has_header(rows: list[list[str]], file: File) -> bool:
    """It has words that no other line has: above numbers, or such as 'node' and 'friends'."""
    if file.header is not None or file.header_rows:
        return file.header is not False
    first, *others = rows
    names = {cell for cell in first if cell}
    if len(names) < 2 or any(map(is_number, names)) or any(not names.isdisjoint(cells) for cells in others):
        return False
    is_above_numbers = bool(others) and all(is_number(cells[0]) for cells in others[:_LINES_SAMPLED])
    return is_above_numbers or (
        fold(first[0]) in _HEADER_WORDS and all(not _HEADER_WORDS.isdisjoint(words(name)) for name in names)
    )
