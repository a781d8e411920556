"""All of a dataset's files, each read on its own."""

from dataclasses import dataclass

from netform.reading.covariates import Covariates, read_dyads, read_nodes
from netform.reading.edges.edge_file import read_reports
from netform.reading.edges.reports import Reports
from netform.reading.intake import Tallies
from netform.reading.paths import Match, matching_files
from netform.reading.rows import Rows
from netform.reading.settings import Dataset


@dataclass(frozen=True)
class Files:
    reports: list[Reports]  # one for each edge file
    nodes: list[Covariates]
    dyads: list[Covariates]

    def pairs(self) -> list[Rows]:
        return [report.pairs for report in self.reports]

    def members(self) -> list[Rows]:
        """The nodes that edge files name apart from their pairs."""
        return [report.members for report in self.reports if report.members is not None]

    def every_row(self) -> list[Rows]:
        return self.pairs() + self.members() + [part.rows for part in self.nodes + self.dyads]


def read_files(dataset: Dataset, tallies: Tallies) -> Files:
    nodes = read_nodes(dataset.nodes, tallies.nodes) if dataset.nodes else []
    dyads = read_dyads(dataset.dyads, tallies.dyads) if dataset.dyads else []
    known_groups = set()
    for part in nodes + dyads:
        known_groups.update(part.rows.group.dictionary.to_pylist())
    reports = []
    for match in matching_files(dataset.edges.path):
        reports.append(read_reports(_in_known_group(match, known_groups), dataset.edges, tallies.edges))
    return Files(reports, nodes, dyads)


def _in_known_group(match: Match, known: set[str]) -> Match:
    """The '01' of a file name is the node table's group 1."""
    if match.group is None or match.group in known or not match.group.isdecimal():
        return match
    same_number = [label for label in known if label.isdecimal() and int(label) == int(match.group)]
    if len(same_number) != 1:
        return match
    return match._replace(group=same_number[0])
