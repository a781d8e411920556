"""UCINET DL files, as networks or as tables of attributes.

DL N=3 NM=2 FORMAT=FULLMATRIX     N nodes (or NR rows and NC columns), and NM relations, which DL calls levels
LABELS: ann bob cy                or ROW LABELS, COLUMN LABELS, LEVEL LABELS; or LABELS EMBEDDED, among the data
DATA:                             then a matrix for each level, or a list for each with a line of "!" between them
"""

import re
from dataclasses import dataclass, replace

from netform.base.errors import NetformError
from netform.reading.cells.table import Table, from_rows
from netform.reading.cells.values import is_number
from netform.reading.formats.graphs.graph import (
    ArcList,
    Graph,
    choose_relation,
    from_arcs,
    numbered_nodes,
    refuse_this_form_of_two_modes,
    refuse_two_modes,
    split_words,
)
from netform.reading.intake import Tally
from netform.reading.settings import File

_DATA_START = re.compile(r"\bdata\s*:", re.IGNORECASE)
_LABELS_START = re.compile(r"\b(row|col(?:umn)?|level|matrix|)\s*labels\s*:", re.IGNORECASE)
_SETTING_LINE = re.compile(r"^.*\b(?:labels\s+embedded|format\s*=|diagonal\s*=).*$", re.IGNORECASE | re.MULTILINE)
_ONE_MODE_FORM = re.compile(r"fullmatrix|(lower|upper)half|(edge|node)list1")
_SHORT_FORMS = {"fm": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1", "lh": "lowerhalf", "uh": "upperhalf"}
_NEXT_LEVEL = ["!"]
_MISSING_FROM = 1e37  # UCINET writes a missing value as 1E+38

# What a list of labels is for: the first three letters of the word before LABELS, if there is one.
_ROW = "row"
_COLUMN = "col"
_LEVEL = "lev"
_MATRIX = "mat"  # another word for a level
_BOTH_AXES = ""


def read_dl(path: str, data: bytes, settings: File, tally: Tally) -> Graph:
    file = _parse(path, data)
    if file.height != file.width or file.form.endswith("list2"):
        refuse_two_modes(path)
    if file.height == 0 or not _ONE_MODE_FORM.fullmatch(file.form):
        raise NetformError(f"{path}: not a one-mode network. The header needs N, and a matrix or list format.")
    levels = file.labels_or_numbers([_LEVEL, _MATRIX], file.level_count)
    level = choose_relation(path, levels, settings, tally)
    use_labels = settings.labels and settings.identity != "codes"
    if file.form.endswith("list1"):
        return _graph_from_lists(file, level, use_labels=use_labels)
    return _graph_from_matrix(file, level, use_labels=use_labels)


def read_dl_rectangle(path: str, data: bytes, settings: File, tally: Tally) -> Table:
    """A matrix of two modes."""
    file = _parse(path, data)
    if file.form != "fullmatrix":
        refuse_this_form_of_two_modes(path)
    levels = file.labels_or_numbers([_LEVEL, _MATRIX], file.level_count)
    matrix = _read_matrix(file, choose_relation(path, levels, settings, tally))
    return replace(from_rows(path, ["", *matrix.column_names], _rows_of(matrix)), layout="matrix")


def read_dl_table(path: str, data: bytes) -> Table:
    file = _parse(path, data)
    if file.form != "fullmatrix":
        raise NetformError(f"{path}: a DL table of attributes must have FORMAT = FULLMATRIX.")
    matrix = _read_matrix(file, level=0)
    has_own_id = any(name.lower() == "id" for name in matrix.column_names)
    return from_rows(path, ["" if has_own_id else "id", *matrix.column_names], _rows_of(matrix))


def _rows_of(matrix: "_Matrix") -> list[list[str]]:
    rows = [[name] for name in matrix.row_names]
    for cell in matrix.cells:
        rows[cell.row].append(cell.value)
    return rows


@dataclass(frozen=True)
class _File:
    path: str
    form: str
    height: int
    width: int
    level_count: int
    has_embedded_labels: bool
    has_diagonal: bool
    labels: dict[str, list[str]]  # by what they are for
    lines: dict[int, list[str]]  # the words of each line of data, by its number

    def labels_or_numbers(self, purposes: list[str], count: int) -> list[str]:
        """The first of these lists that the file has, or else the numbers from 1."""
        for purpose in purposes:
            if self.labels.get(purpose):
                return self.labels[purpose]
        return numbered_nodes(self.path, count)

    def names(self, axis: str, count: int) -> list[str]:
        """Of the rows or of the columns."""
        names = self.labels_or_numbers([axis, _BOTH_AXES], count)
        if len(set(names)) != count or len(names) != count:
            raise NetformError(
                f"{self.path}: {len(set(names))} distinct labels for {count} rows or columns. Correct them."
            )
        return names


def _parse(path: str, data: bytes) -> _File:
    parts = _DATA_START.split(data.decode(), maxsplit=1)
    if len(parts) < 2:
        raise NetformError(f"{path}: a DL file needs a 'DATA:' line. Is the file complete?")
    header, body = parts

    # A line of settings may follow a list of labels, so those lines are taken out first.
    setting_lines = _SETTING_LINE.findall(header)
    opening, *lists = _LABELS_START.split(_SETTING_LINE.sub("", header))  # then a purpose, its labels, a purpose, …
    settings = " ".join([opening, *setting_lines]).lower()
    labels = {}
    for purpose, text in zip(lists[::2], lists[1::2], strict=True):
        labels[purpose.lower()[:3]] = split_words(text)

    lines = {}
    for number, line in enumerate(body.split("\n"), start=header.count("\n") + 1):
        words = split_words(line)
        if words:
            lines[number] = words

    stated_form = re.search(r"\bformat[\s=]+(?P<form>\w+)", settings)
    form = stated_form["form"] if stated_form else "fullmatrix"
    return _File(
        path=path,
        form=_SHORT_FORMS.get(form, form),
        height=_stated_number(settings, "nr|n", default=0),
        width=_stated_number(settings, "nc|n", default=0),
        level_count=_stated_number(settings, "nm", default=1),
        has_embedded_labels="embedded" in settings,
        has_diagonal=re.search(r"diagonal[\s=]+absent", settings) is None,
        labels=labels,
        lines=lines,
    )


def _stated_number(settings: str, keys: str, default: int) -> int:
    stated = re.search(rf"\b(?:{keys})[\s=]+(?P<number>\d+)", settings)
    return int(stated["number"]) if stated else default


@dataclass(slots=True)
class _Cell:
    row: int
    column: int
    value: str
    line: int


@dataclass(frozen=True)
class _Matrix:
    row_names: list[str]
    column_names: list[str]
    cells: list[_Cell]


def _graph_from_matrix(file: _File, level: int, *, use_labels: bool) -> Graph:
    matrix = _read_matrix(file, level)
    sources = matrix.row_names
    targets = matrix.column_names
    labels_one_axis = (_ROW in file.labels) != (_COLUMN in file.labels)
    if not use_labels:
        sources = targets = numbered_nodes(file.path, file.height)
    elif labels_one_axis and not file.has_embedded_labels:
        sources = targets = file.labels_or_numbers([_ROW, _COLUMN], file.height)
    if set(sources) != set(targets):
        raise NetformError(f"{file.path}: the row and column labels differ. Set `labels: false` to number the nodes.")

    is_half = file.form != "fullmatrix"
    arcs = ArcList()
    for cell in matrix.cells:
        arcs.add(sources[cell.row], targets[cell.column], cell.value, cell.line, two_way=is_half)
    return from_arcs(file.path, sources, arcs)


def _read_matrix(file: _File, level: int) -> _Matrix:
    """The data are one stream of words, in which line breaks mean nothing."""
    row_names = file.names(_ROW, file.height)
    column_names = file.names(_COLUMN, file.width)
    words = []
    line_of_word = []
    for number, on_line in file.lines.items():
        words += on_line
        line_of_word += [number] * len(on_line)

    words_per_level = _stored_cells(file)
    if file.has_embedded_labels:
        words_per_level += file.height + file.width
    if len(words) != words_per_level * file.level_count:
        raise NetformError(f"{file.path}: {len(words):,} values do not fill the matrix that the header declares.")

    positions = iter(range(level * words_per_level, len(words)))
    if file.has_embedded_labels:
        column_names = [words[next(positions)] for _ in range(file.width)]
        row_names = []
    cells = []
    for row in range(file.height):
        if file.has_embedded_labels:
            row_names.append(words[next(positions)])
        for column in _stored_columns(file, row):
            position = next(positions)
            cells.append(_Cell(row, column, _value(words[position]), line_of_word[position]))
    return _Matrix(row_names, column_names, cells)


def _value(word: str) -> str:
    is_missing = len(word) > 1 and is_number(word) and float(word) >= _MISSING_FROM
    return "" if is_missing else word


def _stored_cells(file: _File) -> int:
    """In one level."""
    if file.form == "fullmatrix":
        with_diagonal = file.height * file.width
    else:
        with_diagonal = file.height * (file.height + 1) // 2
    return with_diagonal if file.has_diagonal else with_diagonal - min(file.height, file.width)


def _stored_columns(file: _File, row: int) -> list[int]:
    """Those for which the file has a value in this row."""
    by_form = {"fullmatrix": range(file.width), "lowerhalf": range(row + 1), "upperhalf": range(row, file.width)}
    return [column for column in by_form[file.form] if file.has_diagonal or column != row]


def _graph_from_lists(file: _File, level: int, *, use_labels: bool) -> Graph:
    """A line of an edge list is a source, a target and perhaps a weight; of a node list, a source and its targets."""
    size = file.height
    numbers = numbered_nodes(file.path, size)
    declared = file.names(_ROW, size) if use_labels else numbers
    name_of_number = dict(zip(numbers, declared, strict=True))
    only_data_name_nodes = file.has_embedded_labels and _ROW not in file.labels and _BOTH_AXES not in file.labels
    nodes = {} if only_data_name_nodes else dict.fromkeys(declared)  # a set that keeps its order

    arcs = ArcList()
    current_level = 0
    for number, words in file.lines.items():
        if words == _NEXT_LEVEL:
            current_level += 1
        elif current_level == level:
            ends = words if file.form == "nodelist1" else words[:2]
            if not file.has_embedded_labels:
                ends = _named(file, ends, name_of_number, number)
            nodes.update(dict.fromkeys(ends))
            has_weight = file.form == "edgelist1" and len(words) > 2
            weight = _value(words[2]) if has_weight else "1"
            source, *targets = ends
            for target in targets:
                arcs.add(source, target, weight, number)
    if current_level < level:
        raise NetformError(f"{file.path}: the data end before relation {level + 1}. Is the file complete?")
    if len(nodes) != size:
        raise NetformError(f"{file.path}: the header declares {size} nodes and the data name {len(nodes)}. Correct N.")
    return from_arcs(file.path, list(nodes), arcs)


def _named(file: _File, ends: list[str], name_of_number: dict[str, str], line: int) -> list[str]:
    for end in ends:
        if end not in name_of_number:
            raise NetformError(f"{file.path}, line {line}: {end!r} is not a node from 1 to {file.height}.")
    return [name_of_number[end] for end in ends]
