"""The VNA files of UCINET and NetDraw: under *Node data and *Tie data, a line of names and then a line for each."""

from netform.base.errors import NetformError
from netform.reading.formats.graphs.graph import Edge, Graph, Node, choose_relation, from_records, split_words
from netform.reading.intake import Tally
from netform.reading.settings import Edges, File

_Row = dict[str, str]


def read_vna(path: str, data: bytes, file: File, tally: Tally) -> Graph:
    sections = _sections(path, data)
    attributes_of_node: dict[str, _Row] = {}
    for row in sections.get("node data", []):
        attributes_of_node[row.pop(next(iter(row)))] = row

    ties = sections.get("tie data", [])
    relations = list(ties[0])[2:] if ties else []  # each further column is one
    is_chosen_as_link = isinstance(file, Edges) and file.link.column
    relation = None
    if relations and not is_chosen_as_link:
        relation = relations[choose_relation(path, relations, file, tally)]
    edges = []
    for row in ties:
        source, target, *_ = row.values()
        attributes = {name: row[name] for name in relations} if relation is None else {"weight": row[relation]}
        edges.append(Edge(source, target, attributes, two_way=False))
        attributes_of_node.setdefault(source, {})
        attributes_of_node.setdefault(target, {})
    return from_records(path, [Node(*node) for node in attributes_of_node.items()], edges)


def _sections(path: str, data: bytes) -> dict[str, list[_Row]]:
    """Those that hold data, by their heading in lower case."""
    sections: dict[str, list[_Row]] = {}
    heading = ""
    names: list[str] = []
    for number, line in enumerate(data.decode().split("\n"), start=1):
        words = split_words(line)
        if line.lstrip().startswith("*"):
            heading = " ".join(words).removeprefix("*").lower()
            names = []
        elif not words or not heading.endswith("data"):
            continue
        elif not names:
            names = words
        elif len(words) == len(names) == len(set(names)):
            sections.setdefault(heading, []).append(dict(zip(names, words, strict=True)))
        else:
            raise NetformError(
                f"{path}, line {number}: {len(words)} values under {len(set(names))} names. Quote text that has spaces."
            )
    return sections
