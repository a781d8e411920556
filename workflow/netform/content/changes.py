"""What an update of the data has moved."""

from collections.abc import Sequence
from dataclasses import dataclass

from netform.base.errors import counted, listing
from netform.content.cells import Number, count, decimals_of_a_row, fixed, in_a_row
from netform.content.exhibit import Estimate
from netform.content.intake import PanelCounts
from netform.content.marked import joined
from netform.content.table import Section, Table

_DIGITS = 3
_ABSENT = "absent"


@dataclass(frozen=True)
class DatasetChange:
    name: str
    before: PanelCounts
    after: PanelCounts
    simulated: bool


@dataclass(frozen=True)
class Move:
    """Of one term. None is a term that the analysis did not have, such as a new category."""

    before: Estimate | None
    after: Estimate | None

    @property
    def label(self) -> str:
        either = self.after or self.before
        assert either
        return either.label

    @property
    def in_standard_errors(self) -> float | None:
        """Those from before the update."""
        if not (self.before and self.after):
            return None
        if self.before.estimate is None or self.after.estimate is None or not self.before.std_error:
            return None
        return (self.after.estimate - self.before.estimate) / self.before.std_error

    @property
    def changes_status(self) -> bool:
        return not (self.before and self.after and self.before.status == self.after.status)


@dataclass(frozen=True)
class AnalysisChange:
    name: str
    moves: list[Move]
    simulated: bool
    other_cause: str = ""  # what else has changed that could move its estimates


@dataclass(frozen=True)
class Changes:
    datasets: list[DatasetChange]
    analyses: list[AnalysisChange]

    def summary(self) -> list[str]:
        """A few sentences, for the first screen of a report and for the console."""
        lines = []
        for dataset in self.datasets:
            nodes = _from_to(dataset.before.nodes, dataset.after.nodes, "node")
            links = _from_to(dataset.before.links, dataset.after.links, "link")
            lines.append(f"{dataset.name}: {nodes}, and {links}.")
        moves = [(analysis, move) for analysis in self.analyses if not analysis.other_cause for move in analysis.moves]
        measured = [(analysis, move) for analysis, move in moves if move.in_standard_errors is not None]
        if measured:
            analysis, move = max(measured, key=lambda each: abs(each[1].in_standard_errors or 0))
            distance = _signed(move.in_standard_errors, 2)
            if move.in_standard_errors:
                lines.append(f"The largest move is {distance} standard errors, of {move.label} in {analysis.name}.")
            else:
                lines.append("No estimate that has a standard error has moved.")
        if changed := sum(move.changes_status for _, move in moves):
            lines.append(f"For {counted(changed, 'term')}, the status or the range has changed.")
        for cause in dict.fromkeys(analysis.other_cause for analysis in self.analyses if analysis.other_cause):
            names = [analysis.name for analysis in self.analyses if analysis.other_cause == cause]
            lines.append(f"For {listing(names, most=3)}, {cause}, so a move may not come from the data.")
        return lines

    def tables(self) -> list[Table]:
        tables = []
        if self.datasets:
            sections = [Section(_count_rows(dataset), dataset.name, aligned_with="all") for dataset in self.datasets]
            tables.append(Table([["", "Before", "After", "Change"]], sections, _data_notes(self.datasets)))
        if self.analyses:
            sections = [_section_of(analysis) for analysis in self.analyses]
            note = "Standard errors in parentheses. A move is the change over the standard error from before."
            tables.append(
                Table([["", "Before", "After", "Move, in s.e."]], sections, [*_data_notes(self.analyses), note])
            )
        return tables


def _data_notes(changes: Sequence[DatasetChange | AnalysisChange]) -> list[str]:
    simulated = [change.name for change in changes if change.simulated]
    return [f"The data of {', '.join(simulated)} are simulated."] if simulated else []


def _from_to(before: int, after: int, noun: str) -> str:
    if before == after:
        return f"still {counted(after, noun)}"
    return f"from {before:,} to {counted(after, noun)}"


def _signed(value: float | None, decimals: int) -> str:
    if value is not None and round(value, decimals) > 0:
        return Number("+" + fixed(value, decimals))
    return fixed(value, decimals)


def _count_rows(dataset: DatasetChange) -> list[list[str]]:
    before, after = dataset.before, dataset.after
    pairs = {"Nodes": (before.nodes, after.nodes), "Links": (before.links, after.links)}
    if before.groups != after.groups:
        pairs["Groups"] = (before.groups, after.groups)
    if before.waves != after.waves:
        pairs["Waves"] = (before.waves, after.waves)
    if before.unobserved_pairs != after.unobserved_pairs:
        pairs["Unobserved pairs"] = (before.unobserved_pairs, after.unobserved_pairs)
    return [[label, count(old), count(new), _signed(new - old, 0)] for label, (old, new) in pairs.items()]


def _section_of(analysis: AnalysisChange) -> Section:
    rows = []
    for move in analysis.moves:
        both = [move.before, move.after]
        decimals = decimals_of_a_row([_scale(each) for each in both if each], _DIGITS)
        estimates, errors = zip(*(_lines_of(each, decimals) for each in both), strict=True)
        rows.append([move.label, *estimates, _signed(move.in_standard_errors, 2)])
        if any(errors):
            rows.append(["", *errors, ""])
    title = joined(filter(None, [analysis.name, analysis.other_cause]), ": ")
    return Section(rows, title, aligned_with="all")


def _scale(term: Estimate) -> float:
    return term.std_error or term.estimate or 0.0


def _lines_of(term: Estimate | None, decimals: int) -> tuple[str, str]:
    if term is None:
        return _ABSENT, ""
    if term.estimate is None:
        return term.status, ""
    estimate = in_a_row(term.estimate, decimals, _DIGITS, _scale(term))
    if term.std_error is None:
        return estimate, ""
    return estimate, Number(f"({in_a_row(term.std_error, decimals, _DIGITS, _scale(term))})")
