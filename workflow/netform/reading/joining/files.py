"""All of a dataset's files, each read on its own."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from netform.reading.cells.ids import renamed
from netform.reading.covariates import Covariates, read_dyads, read_nodes
from netform.reading.edges.edge_file import read_reports
from netform.reading.edges.projection import projected
from netform.reading.edges.reports import Reports
from netform.reading.intake import Tallies, Tally
from netform.reading.paths import matching_files
from netform.reading.rows import Rows
from netform.reading.settings import Dataset, Dyads, LayerEdges

OfPairs = TypeVar("OfPairs", Dyads, LayerEdges)


@dataclass(frozen=True)
class Files:
    reports: list[Reports]  # one for each edge file
    nodes: list[Covariates]
    dyads: list[Covariates]
    layers: dict[str, list[Reports]] = field(default_factory=dict)

    def every_report(self) -> list[Reports]:
        """Of the edges, and of the layers."""
        return self.reports + [report for reports in self.layers.values() for report in reports]

    def pairs(self) -> list[Rows]:
        return [report.pairs for report in self.reports]

    def members(self) -> list[Rows]:
        """The nodes that edge files name apart from their pairs."""
        return [report.members for report in self.reports if report.members is not None]

    def declared(self) -> list[Rows]:
        """All the nodes of each matrix and graph file, in its order."""
        return [report.declared for report in self.reports if report.declared is not None]

    def of_edge_files(self) -> list[Rows]:
        return self.pairs() + self.members() + self.declared()

    def every_row(self) -> list[Rows]:
        with_attributes = [
            report.declared for report in self.reports if report.declared is not None and report.attributes is not None
        ]
        networks = replace(self, reports=self.every_report())
        return networks.pairs() + networks.members() + with_attributes + [part.rows for part in self.nodes + self.dyads]

    def of_mode(self, is_target: bool) -> "Files":
        """With the ids of one kind alone, and only the node tables of that kind."""
        nodes = [part for part in self.nodes if part.rows.is_target == is_target]
        return replace(self, nodes=nodes).changed(lambda rows: rows.of_mode(is_target))

    def changed(self, change: Callable[[Rows], Rows]) -> "Files":
        """With the same change to all the rows of every file."""
        nodes = [replace(part, rows=change(part.rows)) for part in self.nodes]
        dyads = [replace(part, rows=change(part.rows)) for part in self.dyads]
        layers = {name: _changed(reports, change) for name, reports in self.layers.items()}
        return Files(_changed(self.reports, change), nodes, dyads, layers)


def _changed(reports: list[Reports], change: Callable[[Rows], Rows]) -> list[Reports]:
    changed = []
    for report in reports:
        members = None if report.members is None else change(report.members)
        declared = None if report.declared is None else change(report.declared)
        changed.append(replace(report, pairs=change(report.pairs), members=members, declared=declared))
    return changed


def read_files(dataset: Dataset, tallies: Tallies) -> Files:
    edges = dataset.edges.of_two_modes() if dataset.two_mode else dataset.edges
    matches = matching_files(edges.path)
    reports = [read_reports(match, edges, tallies.edges) for match in matches]
    if dataset.project:
        reports = projected(list(zip(matches, reports, strict=True)), dataset, tallies.edges)
    nodes = _read_node_tables(dataset, Files(reports, [], []).of_edge_files(), tallies.nodes)
    dyads = []
    if dataset.dyads:
        dyads = read_dyads(_like_the_edges(dataset.dyads, dataset, tallies), tallies.dyads, directed=dataset.directed)
    known = {group for part in nodes + dyads for group in part.rows.group.dictionary.to_pylist()}
    if "{group}" in dataset.edges.path:
        reports = _changed(reports, partial(_in_known_group, known=known))

    layers = {}
    for name, stated in dataset.layers.items():
        file = _like_the_edges(stated, dataset, tallies)
        layers[name] = [read_reports(match, file, tallies.layers[name]) for match in matching_files(file.path)]
        if "{group}" in file.path:
            of_edges = {group for report in reports for group in report.pairs.group.dictionary.to_pylist()}
            layers[name] = _changed(layers[name], partial(_in_known_group, known=known | of_edges))
    return Files(reports, nodes, dyads, layers)


def _read_node_tables(dataset: Dataset, linked: list[Rows], tally: Tally) -> list[Covariates]:
    if dataset.nodes:
        return read_nodes(dataset.nodes, tally, linked)
    parts = []
    for is_target, file in ((False, dataset.source_nodes), (True, dataset.target_nodes)):
        if file:
            own = read_nodes(file.of_two_modes(), tally, [rows.of_mode(is_target) for rows in linked])
            parts += [replace(part, rows=replace(part.rows, is_target=is_target)) for part in own]
    return parts


def _like_the_edges(file: OfPairs, dataset: Dataset, tallies: Tallies) -> OfPairs:
    """With two modes, the columns that are named as the edges' are its ends, in whatever order they come."""
    if not dataset.keeps_two_modes:
        return file
    of_edges = next(iter(tallies.edges.accounts.values())).keys
    ends = [of_edges.get("source", "source"), of_edges.get("target", "target")]
    return file.of_two_modes([str(name) for name in ends])


def _in_known_group(rows: Rows, known: set[str]) -> Rows:
    """The '01' of a file name is the node table's group 1."""
    [group] = rows.group.dictionary.to_pylist()
    if group in known or not group.isdecimal():
        return rows
    same_number = [label for label in known if label.isdecimal() and int(label) == int(group)]
    if len(same_number) != 1:
        return rows
    return replace(rows, group=renamed(rows.group, {group: same_number[0]}))
