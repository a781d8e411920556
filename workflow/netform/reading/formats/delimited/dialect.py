"""How a text file is written: its separator, its comment marks, and the number of cells in a row."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from netform.base.settings import fold
from netform.reading.cells.values import is_number
from netform.reading.settings import Edges, File

# Ties go to the first: commas also appear as decimal marks. Spaces appear inside names, and are tried last.
_SEPARATORS = ("\t", ";", "|", ",")
_ONE_COLUMN = "\x1f"  # a control character, as a separator that splits nothing
_COMMENT_MARKS = ("#", "%")
# Rules of thumb, on the scale of `_score`.
_LEAST_SCORE = 0.5
_LEAST_SCORE_OF_SPACES = 0.75

csv.field_size_limit(2**30)  # in effect none: the csv module would refuse a long cell


@dataclass(frozen=True)
class Dialect:
    separator: str
    width: int  # the usual number of cells in a line
    comment_marks: tuple[str, ...]
    marks_are_stated: bool  # by the config
    ids_have_marks: bool  # a word that starts some line, such as '#flood', is also a later cell

    def split(self, line: str) -> list[str]:
        return _split(line, self.separator)

    def has_comment_mark(self, line: str) -> bool:
        return line.lstrip().startswith(self.comment_marks)

    def is_comment(self, line: str) -> bool:
        """'#metoo,#maga' is a row of ids; '# 3,4' and '#note' are comments."""
        line = line.lstrip()
        if not line.startswith(self.comment_marks):
            return False
        if self.separator == " " and not self.ids_have_marks:  # a short note has as many words as a row
            return True
        return not self.may_be_a_row(line)

    def may_be_a_row(self, line: str) -> bool:
        """For a line that starts with a comment mark."""
        line = line.lstrip()
        could_start_with_id = line.startswith(self.comment_marks) and line[1:2].isalnum()
        return could_start_with_id and not self.marks_are_stated and len(self.split(line)) == self.width

    def uncommented(self, line: str) -> list[str]:
        """The cells after any comment marks."""
        return self.split(line.lstrip().lstrip("".join(self.comment_marks)))

    def tidied(self, data: bytes) -> bytes:
        """Where spaces separate cells: with just one between them, and none at either end of a line."""
        if self.separator != " ":
            return data
        data = data.replace(b"\t", b" ")
        while b"  " in data:
            data = data.replace(b"  ", b" ")
        return data.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def detect_dialect(head: list[str], data: bytes, file: File) -> Dialect:
    """From a file's first lines, where the config does not say."""
    marks = _comment_marks(file)
    lines = [line for line in head if line.strip() and not line.lstrip().startswith(marks)]
    if not lines:
        lines = head
    separator = file.separator or _detect_separator(lines, file)
    width = _usual_width(_count_widths(lines, separator))
    ids_have_marks = separator == " " and file.comment is None and _ids_have_marks(data)
    return Dialect(separator, width, marks, marks_are_stated=file.comment is not None, ids_have_marks=ids_have_marks)


def _ids_have_marks(data: bytes) -> bool:
    at_start = set()
    later = set()
    for mark in _COMMENT_MARKS:
        if mark.encode() not in data:
            continue  # this only saves time
        for word in re.finditer(re.escape(mark.encode()) + rb"[^\s#%]+", data):
            before = data[max(word.start() - 1, 0) : word.start()]
            if before in (b"", b"\n"):
                at_start.add(word[0])
            elif before.isspace():
                later.add(word[0])
    return not at_start.isdisjoint(later)


def _comment_marks(file: File) -> tuple[str, ...]:
    if file.comment is None:
        return _COMMENT_MARKS
    if file.comment == "":
        return ()
    return (file.comment,)


def _detect_separator(lines: list[str], file: File) -> str:
    """The one that splits the most lines alike."""
    best = max(_SEPARATORS, key=lambda separator: _score(lines, separator))
    # Where a cell lists several ids, spaces may split as many lines; but not the header.
    is_in_header = best in lines[0] and not any(map(is_number, lines[0].split()))
    is_within_cells = isinstance(file, Edges) and file.split == " "
    is_rivalled = not is_in_header and not is_within_cells and _are_numbers_between_spaces(lines, best)
    if _score(lines, best) >= _LEAST_SCORE and not is_rivalled:
        return best
    is_one_named_column = [fold(name) for name in file.named_columns()] == [fold(lines[0])]
    if _score(lines, " ") > _LEAST_SCORE_OF_SPACES and not is_one_named_column:
        return " "
    return _ONE_COLUMN


def _score(lines: list[str], separator: str) -> float:
    """The mean of the lines' points: one if the line is split at all, and a half more if into the usual number."""
    lines_by_width = _count_widths(lines, separator)
    points: float = sum(count for width, count in lines_by_width.items() if width > 1)
    usual_width = _usual_width(lines_by_width)
    if usual_width > 1:
        points += lines_by_width[usual_width] / 2
    return points / len(lines)


def _are_numbers_between_spaces(lines: list[str], rival: str) -> bool:
    """As in '1 2 0,5', which a comma would split too: all lines but a header are numbers, and half have spaces."""
    numeric_lines = 0
    spaced_lines = 0
    for line in map(str.strip, lines):
        words = line.split()
        if len(words) > 1 and all(map(is_number, words)):
            numeric_lines += 1
            has_separator = rival in line.replace(",", "") or ", " in line  # other commas are decimal marks
            if " " in line and not has_separator:
                spaced_lines += 1
    return numeric_lines >= len(lines) - 1 and spaced_lines >= len(lines) / 2


def _count_widths(lines: list[str], separator: str) -> Counter[int]:
    return Counter(len(_split(line, separator)) for line in lines)


def _usual_width(lines_by_width: Counter[int]) -> int:
    """The most common, and the largest among ties."""
    return max(lines_by_width, key=lambda width: (lines_by_width[width], width))


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    reader = csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True)
    return [cell.strip() for cell in next(reader, [])]
