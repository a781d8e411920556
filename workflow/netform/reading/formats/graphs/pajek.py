"""Pajek files and projects. networkx's reader loses arc lists and the direction of mixed files, so this one is our own.

A file is a run of sections, each under a starred heading:

    *Network club         starts a network, in a project of several
    *Vertices 3           then a number and a label on each line
    *Vertices 5 2         the same, for two modes: the first two are the sources, and a matrix has a row for each
    *Arcs :1 "likes"      then a source, a target and perhaps a weight; the relation's key and title are optional
    *Arcslist             then a source and all its targets
    *Edges, *Edgeslist    the same, but each stands for both directions
    *Matrix               then the adjacency matrix, row by row
    *Partition, *Vector   then *Vertices again, and a value for each vertex: an attribute
"""

from dataclasses import dataclass, field, replace

import numpy as np

from netform.base.errors import NetformError, listing, suggestion
from netform.reading.cells.table import Table, from_rows, text_column
from netform.reading.formats.graphs.graph import (
    ArcList,
    Graph,
    choose_relation,
    from_arcs,
    numbered_nodes,
    split_words,
    with_names,
)
from netform.reading.formats.graphs.pajek_times import BRACKETS, with_times
from netform.reading.intake import Tally
from netform.reading.settings import Edges, File

_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_ATTRIBUTES = ("partition", "vector")
_OTHER_OBJECTS = ("permutation", "cluster", "hierarchy")
_COMMENT_MARKS = ("%", "#")
_FIRST_RELATION = ":1"

_Lines = list[tuple[int, str]]  # each with its number


@dataclass(frozen=True)
class _Object:
    """A network, a partition or another part of a project."""

    kind: str
    title: str
    lines: _Lines = field(default_factory=list)


def read_pajek(path: str, data: bytes, file: File, tally: Tally) -> Graph:
    objects = _objects(data)
    networks = [each for each in objects if each.kind == "network" and each.lines]
    network, file = _choose_network(path, networks, file, tally)
    parser = _Parser(path)
    for number, line in network.lines:
        parser.read_line(line, number)
    parser.require_whole_matrix()
    if not parser.labels:
        raise NetformError(f"{path}: no '*Vertices N' line. Is the file complete?")

    arcs = ArcList()
    relations = list(parser.relations.values())
    if relations:
        arcs = relations[choose_relation(path, [each.title for each in relations], file, tally)].arcs
    graph = from_arcs(path, list(parser.labels), arcs)
    graph = replace(graph, nodes=_with_attributes(graph.nodes, objects, tally))
    if parser.sources is not None:
        graph = replace(graph, is_target=np.arange(len(parser.labels)) >= parser.sources)
    if parser.times_of_line or parser.times_of_vertex:
        graph = with_times(graph, parser.times_of_line, parser.times_of_vertex)
    return with_names(graph, parser.labels, "labels")


def read_pajek_vector(path: str, data: bytes, name: str) -> Table:
    """A .clu or .vec file, which gives each vertex of some network a value."""
    cells = [cell for each in _objects(data) for cell in _values(each)]
    return replace(from_rows(path, [name], [[cell] for cell in cells]), layout="by position")


def _objects(data: bytes) -> list[_Object]:
    objects = [_Object("network", "")]
    for number, line in enumerate(data.decode().split("\n"), start=1):
        line = line.strip()
        if not line or line.startswith(_COMMENT_MARKS):
            continue
        heading, *title = line.split(maxsplit=1)
        kind = heading.removeprefix("*").lower()
        if heading.startswith("*") and kind in ("network", *_ATTRIBUTES, *_OTHER_OBJECTS):
            objects.append(_Object(kind, "".join(title).strip('"')))
        else:
            objects[-1].lines.append((number, line))
    return objects


def _choose_network(path: str, networks: list[_Object], file: File, tally: Tally) -> tuple[_Object, File]:
    """Also the config's block, less the key that made the choice, so that the other may choose a relation."""
    if not networks:
        raise NetformError(f"{path}: no '*Vertices N' line. Is the file complete?")
    titles = [each.title for each in networks]
    if len(networks) == 1 and file.item not in titles:
        return networks[0], file
    key = "relation" if file.item is None and isinstance(file, Edges) and file.relation else "item"
    wanted = getattr(file, key)
    if wanted is None:
        raise NetformError(f"{path}: the project holds the networks {listing(titles)}. Choose one with `item`.")
    for number, network in enumerate(networks, start=1):
        if wanted in (network.title, str(number)):
            tally.note(path, f"the network {network.title!r}")
            return network, file.model_copy(update={key: None})
    raise NetformError(f"{path}: no network {wanted!r}. {suggestion(wanted, titles)}")


def _values(attribute: _Object) -> list[str]:
    return [cell for _, line in attribute.lines if not line.startswith("*") for cell in line.split()]


def _with_attributes(nodes: Table, objects: list[_Object], tally: Tally) -> Table:
    """The project's partitions and vectors that have a value for each vertex."""
    for each in objects:
        if each.kind not in _ATTRIBUTES:
            continue
        name = (each.title or each.kind).removesuffix(".clu").removesuffix(".vec")
        cells = _values(each)
        if len(cells) == len(nodes) and name not in nodes.names:
            nodes = nodes.with_column(name, text_column(cells))
        else:
            tally.account(nodes.path).unread.append(name)
    return nodes


@dataclass(frozen=True)
class _Relation:
    title: str
    arcs: ArcList = field(default_factory=ArcList)  # between the vertices' numbers


@dataclass
class _Parser:
    """What one network's lines have said so far."""

    path: str
    labels: dict[str, str] = field(default_factory=dict)  # by the vertex's number
    relations: dict[str, _Relation] = field(default_factory=dict)  # by key
    times_of_vertex: dict[str, str] = field(default_factory=dict)  # the text between brackets
    times_of_line: dict[int, str] = field(default_factory=dict)
    sources: int | None = None  # how many of the vertices, if it has two modes
    section: str = ""
    arcs: ArcList = field(default_factory=ArcList)  # of the relation to which the section adds
    matrix_cells: int = 0  # read since the last heading

    def read_line(self, line: str, number: int) -> None:
        if line.startswith("*"):
            self._start_section(split_words(line), number)
            return
        brackets = BRACKETS.search(line) if "[" in line else None
        if brackets:
            line = line[: brackets.start()]
        if self.section != "vertices":
            line = line.replace(",", ".")  # a weight may have a decimal comma
        words = split_words(line)
        if not words:
            return
        if brackets and self.section == "vertices":
            self.times_of_vertex[words[0]] = brackets["times"]
        elif brackets:
            self.times_of_line[number] = brackets["times"]

        if self.section == "vertices":
            self._read_vertex(words, number)
        elif self.section == "matrix" and self.labels:
            self._read_matrix_cells(words, number)
        elif self.section in ("arcslist", "edgeslist"):
            self._read_list(words, number)
        elif self.section in _LINK_SECTIONS:
            self._read_pair(words, number)

    def require_whole_matrix(self) -> None:
        rows = len(self.labels) if self.sources is None else self.sources
        if self.section == "matrix" and self.matrix_cells != rows * self._columns:
            shape = "N by N" if self.sources is None else f"{rows} by {self._columns}"
            raise NetformError(f"{self.path}: a matrix that is not {shape}. Is the file complete?")

    @property
    def _columns(self) -> int:
        return len(self.labels) - (self.sources or 0)

    def _start_section(self, words: list[str], number: int) -> None:
        self.require_whole_matrix()
        heading, *details = words
        self.section = heading.removeprefix("*").lower()
        self.matrix_cells = 0
        if self.section == "vertices":
            if len(details) == 2 and all(map(str.isdecimal, details)):
                self.sources = int(details.pop())
                if not 0 < self.sources < int(details[0]):
                    raise self._error(number, "the second number must count the vertices of the first of two modes.")
            if self.labels or len(details) != 1 or not details[0].isdecimal():
                raise self._error(number, "expected one '*Vertices N'. Start each further network with '*Network'.")
            self.labels = {vertex: vertex for vertex in numbered_nodes(self.path, int(details[0]))}
        elif self.section in _LINK_SECTIONS:
            key = details[0] if details and details[0].startswith(":") else _FIRST_RELATION
            title = details[1] if len(details) > 1 else key.lstrip(":")
            self.arcs = self.relations.setdefault(key, _Relation(title)).arcs
        elif self.section != "description":
            raise self._error(number, f"{heading!r} is not a heading that netform knows. Correct it.")

    def _read_vertex(self, words: list[str], number: int) -> None:
        vertex, *details = words
        self._require_vertices([vertex], number)
        self.labels[vertex] = details[0] if details else vertex

    def _read_matrix_cells(self, weights: list[str], number: int) -> None:
        """A row of the matrix may run over several lines."""
        first_target = (self.sources or 0) + 1
        for position, weight in enumerate(weights, start=self.matrix_cells):
            row, column = divmod(position, self._columns)
            self.arcs.add(str(row + 1), str(column + first_target), weight, number)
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
        # Letters start an option, as in "c Red".
        has_weight = len(words) > 2 and (not words[2].isalpha() or words[2].lower() in ("na", "nan"))
        weight = words[2] if has_weight else "1"
        self.arcs.add(source, target, weight, number, two_way=self.section == "edges")

    def _require_vertices(self, words: list[str], number: int) -> None:
        for word in words:
            if word not in self.labels:
                raise self._error(number, f"{word!r} is not a vertex from 1 to {len(self.labels)}. Correct it.")

    def _error(self, number: int, message: str) -> NetformError:
        return NetformError(f"{self.path}, line {number}: {message}")
