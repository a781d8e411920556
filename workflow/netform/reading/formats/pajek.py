"""Pajek files. networkx's reader loses arc lists and the direction of mixed files, so this one is our own."""

import re

from netform.base.errors import NetformError, listing, suggestion
from netform.reading.formats.graphs import Graph, graph_of, numbered_nodes

_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


def words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,"]+)', line)]


def choose_relation(path: str, names: list[str], wanted: str | None) -> int:
    """The position of the relation that the config picks by name or number."""
    if wanted is None:
        if len(names) > 1:
            raise NetformError(f"{path}: the file holds the relations {listing(names)}. Choose one with `relation`.")
        return 0
    for position, name in enumerate(names):
        if wanted.casefold() in (name.casefold(), str(position + 1)):
            return position
    raise NetformError(f"{path}: no relation {wanted!r}. {suggestion(wanted, names)}")


def read_pajek(path: str, data: bytes, labels: bool, relation: str | None) -> Graph:
    names: dict[str, str] = {}
    relations: dict[str, list[tuple[str, str, str, int, bool]]] = {}
    titles: dict[str, str] = {}
    section, arcs, cells = "", [], 0
    for number, line in enumerate(data.decode().split("\n"), start=1):
        where, tokens = f"{path}, line {number}", words(line.replace(",", ".") if section != "vertices" else line)
        if not tokens or line.lstrip().startswith(("%", "#")):
            continue
        if tokens[0].startswith("*"):
            section = tokens[0][1:].lower()
            if section == "vertices":
                if names or len(tokens) != 2 or not tokens[1].isdecimal():
                    raise NetformError(f"{where}: expected one '*Vertices N'. Save a single one-mode network.")
                names = {node: node for node in numbered_nodes(path, int(tokens[1]))}
            elif section in _LINK_SECTIONS:
                key = tokens[1] if tokens[1:] else ":1"
                titles.setdefault(key, tokens[2] if tokens[2:] else key.lstrip(":"))
                arcs, cells = relations.setdefault(key, []), 0
        elif section == "vertices":
            if tokens[0] not in names:
                raise NetformError(f"{where}: {tokens[0]!r} is not a vertex from 1 to {len(names)}. Correct it.")
            names[tokens[0]] = tokens[1] if tokens[1:] else tokens[0]
        elif section == "matrix" and names:
            for cells, weight in enumerate(tokens, start=cells + 1):  # noqa: B020
                row, column = divmod(cells - 1, len(names))
                arcs.append((str(row + 1), str(column + 1), weight, number, False))
        elif section in _LINK_SECTIONS:
            listed = section.endswith("list")
            if unknown := [end for end in (tokens if listed else [*tokens, ""][:2]) if end not in names]:
                raise NetformError(f"{where}: {unknown[0]!r} is not a vertex from 1 to {len(names)}. Correct it.")
            weight = tokens[2] if tokens[2:] and not listed and not tokens[2].isalpha() else "1"
            targets = tokens[1:] if listed else tokens[1:2]
            arcs += [(tokens[0], target, weight, number, section.startswith("edges")) for target in targets]
    if not names or cells not in (0, len(names) ** 2):
        raise NetformError(f"{path}: no '*Vertices N' line, or a matrix that is not N by N. Is the file complete?")
    if not labels or len(set(names.values())) < len(names):
        names = {node: node for node in names}
    arcs = list(relations.values())[choose_relation(path, list(titles.values()), relation)] if relations else []
    rows = [[names[source], names[target], weight] for source, target, weight, _, _ in arcs]
    return graph_of(path, list(names.values()), rows, [arc[3] for arc in arcs], [arc[4] for arc in arcs])
