"""Pajek files. networkx's reader loses arc lists and the direction of mixed files, so this one is our own.

A file is a run of sections, each under a starred heading:

    *Vertices 3           then a number and a label on each line
    *Arcs :1 "likes"      then a source, a target and perhaps a weight; the relation's key and title are optional
    *Arcslist             then a source and all its targets
    *Edges, *Edgeslist    the same, but each stands for both directions
    *Matrix               then the adjacency matrix, row by row
"""

from dataclasses import dataclass, field, replace

from netform.base.errors import NetformError
from netform.reading.formats.graphs.graph import ArcList, Graph, choose_relation, from_arcs, numbered_nodes, split_words

_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_COMMENT_MARKS = ("%", "#")
_FIRST_RELATION = ":1"


def read_pajek(path: str, data: bytes, relation: str | None, *, use_labels: bool) -> Graph:
    parser = _Parser(path)
    for number, line in enumerate(data.decode().split("\n"), start=1):
        parser.read_line(line, number)
    names = parser.labels
    if not names or parser.matrix_cells not in (0, len(names) ** 2):
        raise NetformError(f"{path}: no '*Vertices N' line, or a matrix that is not N by N. Is the file complete?")
    if not use_labels or len(set(names.values())) < len(names):
        names = {vertex: vertex for vertex in names}

    arcs = ArcList()
    relations = list(parser.relations.values())
    if relations:
        chosen = choose_relation(path, [each.title for each in relations], relation)
        arcs = relations[chosen].arcs
    sources = [names[vertex] for vertex in arcs.sources]
    targets = [names[vertex] for vertex in arcs.targets]
    return from_arcs(path, list(names.values()), replace(arcs, sources=sources, targets=targets))


@dataclass(frozen=True)
class _Relation:
    title: str
    arcs: ArcList = field(default_factory=ArcList)  # between the vertices' numbers


@dataclass
class _Parser:
    """What the lines so far have said."""

    path: str
    labels: dict[str, str] = field(default_factory=dict)  # by the vertex's number
    relations: dict[str, _Relation] = field(default_factory=dict)  # by key
    section: str = ""
    arcs: ArcList = field(default_factory=ArcList)  # of the relation to which the section adds
    matrix_cells: int = 0  # read since the last heading of links

    def read_line(self, line: str, number: int) -> None:
        if self.section != "vertices":
            line = line.replace(",", ".")  # a weight may have a decimal comma
        words = split_words(line)
        if not words or line.lstrip().startswith(_COMMENT_MARKS):
            return
        if words[0].startswith("*"):
            self._start_section(words, number)
        elif self.section == "vertices":
            self._read_vertex(words, number)
        elif self.section == "matrix" and self.labels:
            self._read_matrix_cells(words, number)
        elif self.section in ("arcslist", "edgeslist"):
            self._read_list(words, number)
        elif self.section in _LINK_SECTIONS:
            self._read_pair(words, number)

    def _start_section(self, words: list[str], number: int) -> None:
        heading, *details = words
        self.section = heading.removeprefix("*").lower()
        if self.section == "vertices":
            if self.labels or len(details) != 1 or not details[0].isdecimal():
                raise self._error(number, "expected one '*Vertices N'. Save a single one-mode network.")
            self.labels = {vertex: vertex for vertex in numbered_nodes(self.path, int(details[0]))}
        elif self.section in _LINK_SECTIONS:
            key = details[0] if details else _FIRST_RELATION
            title = details[1] if len(details) > 1 else key.lstrip(":")
            self.arcs = self.relations.setdefault(key, _Relation(title)).arcs
            self.matrix_cells = 0

    def _read_vertex(self, words: list[str], number: int) -> None:
        vertex, *details = words
        self._require_vertices([vertex], number)
        self.labels[vertex] = details[0] if details else vertex

    def _read_matrix_cells(self, weights: list[str], number: int) -> None:
        """A row of the matrix may run over several lines."""
        size = len(self.labels)
        for position, weight in enumerate(weights, start=self.matrix_cells):
            row, column = divmod(position, size)
            self.arcs.add(str(row + 1), str(column + 1), weight, number)
        self.matrix_cells += len(weights)

    def _read_list(self, words: list[str], number: int) -> None:
        self._require_vertices(words, number)
        source, *targets = words
        for target in targets:
            self.arcs.add(source, target, "1", number, two_way=self.section == "edgeslist")

    def _read_pair(self, words: list[str], number: int) -> None:
        source = words[0]
        target = words[1] if len(words) > 1 else ""
        self._require_vertices([source, target], number)
        has_weight = len(words) > 2 and not words[2].isalpha()  # letters start an option, as in "c Red"
        weight = words[2] if has_weight else "1"
        self.arcs.add(source, target, weight, number, two_way=self.section == "edges")

    def _require_vertices(self, words: list[str], number: int) -> None:
        for word in words:
            if word not in self.labels:
                raise self._error(number, f"{word!r} is not a vertex from 1 to {len(self.labels)}. Correct it.")

    def _error(self, number: int, message: str) -> NetformError:
        return NetformError(f"{self.path}, line {number}: {message}")
