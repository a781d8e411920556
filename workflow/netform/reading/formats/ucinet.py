"""UCINET DL files, as networks or as tables of attributes."""

import re
from dataclasses import dataclass

from netform.base.errors import NetformError
from netform.reading.cells.table import Table, from_rows
from netform.reading.formats.graphs import Graph, graph_of, numbered_nodes
from netform.reading.formats.pajek import choose_relation, words

_LABELS = re.compile(r"\b(row|col(?:umn)?|level|matrix|)\s*labels\s*:", re.IGNORECASE)


@dataclass(frozen=True)
class _File:
    path: str
    header: str  # lower case, without the labels
    labels: dict[str, list[str]]
    lines: list[tuple[int, list[str]]]

    def number(self, *keys: str, default: int = 0) -> int:
        match = re.search(rf"\b(?:{'|'.join(keys)})[\s=]+(\d+)", self.header)
        return int(match[1]) if match else default

    @property
    def embedded(self) -> bool:
        return "embedded" in self.header

    @property
    def form(self) -> str:
        match = re.search(r"\bformat[\s=]+(\w+)", self.header)
        form = match[1] if match else "fullmatrix"
        return {"fm": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1", "lh": "lowerhalf", "uh": "upperhalf"}.get(
            form, form
        )

    def names(self, axis: str, count: int) -> list[str]:
        names = self.labels.get(axis) or self.labels.get("") or numbered_nodes(self.path, count)
        if len(set(names)) != count or len(names) != count:
            raise NetformError(
                f"{self.path}: {len(set(names))} distinct labels for {count} rows or columns. Correct them."
            )
        return names


def _parse(path: str, data: bytes) -> _File:
    parts = re.split(r"\bdata\s*:", data.decode(), maxsplit=1, flags=re.IGNORECASE)
    if len(parts) < 2:
        raise NetformError(f"{path}: a DL file needs a 'DATA:' line. Is the file complete?")
    keywords = r"(?im)^.*\b(?:labels\s+embedded|format\s*=|diagonal\s*=).*$"
    settings = " ".join(re.findall(keywords, parts[0]))
    header, *lists = _LABELS.split(re.sub(keywords, "", parts[0]))
    labels = {axis.lower()[:3]: words(text) for axis, text in zip(lists[::2], lists[1::2], strict=True)}
    lines = enumerate(map(words, parts[1].split("\n")), start=parts[0].count("\n") + 1)
    return _File(path, f"{header} {settings}".lower(), labels, [(number, cells) for number, cells in lines if cells])


def _matrix(file: _File, level: int) -> tuple[list[str], list[str], list[tuple[int, int, str, int]]]:
    """Row names, column names, and each cell as (row, column, value, line)."""
    height, width = file.number("nr", "n"), file.number("nc", "n")
    rows, columns = file.names("row", height), file.names("col", width)
    diagonal = not re.search(r"diagonal[\s=]+absent", file.header)
    stored = {"fullmatrix": lambda r, c: True, "lowerhalf": lambda r, c: c <= r, "upperhalf": lambda r, c: c >= r}
    tokens = [(token, number) for number, cells in file.lines for token in cells]
    cells_in_row = [
        [column for column in range(width) if stored[file.form](row, column) and (diagonal or row != column)]
        for row in range(min(height, len(tokens) + 1))
    ]
    size = sum(map(len, cells_in_row)) + file.embedded * (height + width)
    if len(tokens) != size * file.number("nm", default=1):
        raise NetformError(f"{file.path}: {len(tokens):,} values do not fill the matrix that the header declares.")
    stream, cells = iter(tokens[level * size :]), []
    if file.embedded:
        rows, columns = [], [next(stream)[0] for _ in range(width)]
    for row, stored_columns in enumerate(cells_in_row):
        if file.embedded:
            rows.append(next(stream)[0])
        cells += [(row, column, *next(stream)) for column in stored_columns]
    return rows, columns, cells


def read_dl_table(path: str, data: bytes) -> Table:
    file = _parse(path, data)
    if file.form != "fullmatrix":
        raise NetformError(f"{path}: a DL table of attributes must have FORMAT = FULLMATRIX.")
    names, columns, cells = _matrix(file, 0)
    rows = [[name] for name in names]
    for row, _, value, _ in cells:
        rows[row].append(value)
    return from_rows(path, ["id", *columns], rows)


def read_dl(path: str, data: bytes, labels: bool, relation: str | None) -> Graph:
    file = _parse(path, data)
    size, count = file.number("nr", "n"), file.number("nm", default=1)
    if size == 0 or size != file.number("nc", "n") or not re.fullmatch(r"fullmatrix|\w+half|\w+list1", file.form):
        raise NetformError(f"{path}: not a one-mode network. The header needs N, and a matrix or list format.")
    levels = file.labels.get("lev") or file.labels.get("mat") or numbered_nodes(path, count)
    level = choose_relation(path, levels, relation)
    if file.form.endswith("list1"):
        return _listed(file, size, level, labels)
    rows, columns, cells = _matrix(file, level)
    if not labels or (len(file.labels.keys() & {"row", "col"}) == 1 and not file.embedded):
        rows = columns = (labels and (file.labels.get("row") or file.labels.get("col"))) or numbered_nodes(path, size)
    if set(rows) != set(columns):
        raise NetformError(f"{path}: the row and column labels differ. Set `labels: false` to number the nodes.")
    arcs = [[rows[row], columns[column], value] for row, column, value, _ in cells]
    return graph_of(path, rows, arcs, [cell[3] for cell in cells], [file.form != "fullmatrix"] * len(arcs))


def _listed(file: _File, size: int, level: int, labels: bool) -> Graph:
    numbers = numbered_nodes(file.path, size)
    names = dict(zip(numbers, file.names("row", size) if labels else numbers, strict=True))
    nodes = {} if file.embedded and not file.labels.keys() & {"row", ""} else dict.fromkeys(names.values())
    arcs, lines, current = [], [], 0
    for number, cells in file.lines:
        current += cells == ["!"]
        if cells == ["!"] or current != level:
            continue
        ends = cells if file.form == "nodelist1" else cells[:2]
        if not file.embedded:
            if unknown := [end for end in ends if end not in names]:
                raise NetformError(f"{file.path}, line {number}: {unknown[0]!r} is not a node from 1 to {size}.")
            ends = [names[end] for end in ends]
        nodes |= dict.fromkeys(ends)
        weight = cells[2] if file.form == "edgelist1" and cells[2:] else "1"
        arcs += [[ends[0], target, weight] for target in ends[1:]]
        lines += [number] * len(ends[1:])
    if len(nodes) != size:
        raise NetformError(f"{file.path}: the header declares {size} nodes and the data name {len(nodes)}. Correct N.")
    return graph_of(file.path, list(nodes), arcs, lines, [False] * len(arcs))
