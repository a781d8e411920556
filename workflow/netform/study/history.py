"""What a report remembers of the one before the last update of the data, so that it can say what moved.

It depends on earlier runs, which no rebuild could repeat. So no archive has it, and only the report reads it.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from netform.base import storage
from netform.base.errors import NetformError
from netform.content.changes import AnalysisChange, Changes, DatasetChange, Move
from netform.content.exhibit import Estimate
from netform.content.intake import Intake, PanelCounts
from netform.rendering.chapters import Chapter
from netform.study.layout import RESULTS
from netform.study.records import UNREADABLE, Record, record_path


@dataclass(frozen=True)
class _Source:
    """What one job read."""

    raw_files: list[str]  # their hashes, sorted, so a file that has only been moved is no update
    settings: str

    def is_an_update_of(self, earlier: Self) -> bool:
        """A file that the config has gained or lost is none. One more that a pattern matches is."""
        if self.settings == earlier.settings:
            return self.raw_files != earlier.raw_files
        now, before = set(self.raw_files), set(earlier.raw_files)
        return bool(now - before and before - now)


@dataclass(frozen=True)
class _DatasetState:
    source: _Source
    counts: PanelCounts
    simulated: bool


@dataclass(frozen=True)
class _AnalysisState:
    dataset: str | None
    sources: list[_Source]  # its own, and then its dataset's
    software: str
    estimates: list[Estimate]
    simulated: bool


@dataclass(frozen=True)
class _State:
    """Both by name."""

    datasets: dict[str, _DatasetState]
    analyses: dict[str, _AnalysisState]


@dataclass(frozen=True)
class _History:
    latest: _State
    before_the_update: _State | None = None


def history_file(suffix: str) -> Path:
    """It lies among the records."""
    return record_path(f"{RESULTS}/report{suffix}.history")


def note_changes(chapters: Sequence[Chapter], records: Sequence[Record], suffix: str) -> Changes | None:
    """Bring the history up to date, and say what the last update moved. `records` are those behind the chapters.

    A second call gives the same answer, so the web page and the PDF agree, and a new label erases nothing.
    """
    now = _state_of(chapters, records)
    before = None
    if history := _stored(suffix):
        before = history.latest if _changes(history.latest, now) else history.before_the_update
    storage.write(history_file(suffix), _History(now, before))
    return _changes(before, now) if before else None


def last_changes(suffix: str) -> Changes | None:
    history = _stored(suffix)
    if history is None or history.before_the_update is None:
        return None
    return _changes(history.before_the_update, history.latest)


def _stored(suffix: str) -> _History | None:
    """A history that cannot be read starts afresh."""
    path = history_file(suffix)
    try:
        return storage.Folder(path.parent).json(path.name, _History)
    except (*UNREADABLE, AttributeError, NetformError):
        return None


def _state_of(chapters: Sequence[Chapter], records: Sequence[Record]) -> _State:
    panels = {record.recipe.output: record for record in records if record.recipe.step == "panel"}
    simulated = {chapter.outline.key for chapter in chapters if chapter.outline.simulated}
    datasets = {}
    for panel in panels.values():
        intake = storage.Folder(Path(panel.recipe.output).parent).json("intake.json", Intake)
        name = panel.recipe.wildcards["dataset"]
        datasets[name] = _DatasetState(_source_of(panel), intake.panel, f"datasets/{name}" in simulated)

    fits = {record.recipe.wildcards["analysis"]: record for record in records if record.recipe.step == "estimate"}
    analyses = {}
    for chapter in chapters:
        name = chapter.outline.name
        if chapter.outline.section == "analyses" and name in fits:
            fit = fits[name]
            jobs = [fit, *(panels[path] for path in fit.inputs if path in panels)]
            analyses[name] = _AnalysisState(
                dataset=jobs[-1].recipe.wildcards.get("dataset"),
                sources=[_source_of(job) for job in jobs],
                software=json.dumps([fit.recipe.code, fit.recipe.libraries], sort_keys=True),
                estimates=chapter.exhibits[0].estimates,
                simulated=chapter.outline.simulated,
            )
    return _State(datasets, analyses)


def _source_of(job: Record) -> _Source:
    """To name a new version of a file is to update the data, and to change no setting."""

    def less_the_file(block: dict[str, object]) -> dict[str, object]:
        return {key: value for key, value in block.items() if key not in ("path", "url", "sha256")}

    blocks = [json.loads(text, object_hook=less_the_file) for text in job.recipe.settings.values()]
    return _Source(sorted(map(str, job.raw_files.values())), json.dumps([blocks, job.recipe.arguments]))


def _changes(before: _State, after: _State) -> Changes | None:
    """Among the datasets and analyses that both have. None if their raw files are the same."""
    datasets = []
    for name, dataset in after.datasets.items():
        if name in before.datasets and dataset.source.is_an_update_of(before.datasets[name].source):
            datasets.append(DatasetChange(name, before.datasets[name].counts, dataset.counts, dataset.simulated))
    analyses = []
    for name, analysis in after.analyses.items():
        earlier = before.analyses.get(name)
        # An analysis that has been pointed at another dataset is another analysis.
        if earlier is None or earlier.dataset != analysis.dataset:
            continue
        if any(now.is_an_update_of(then) for now, then in zip(analysis.sources, earlier.sources, strict=True)):
            moves = _moves(earlier, analysis)
            analyses.append(AnalysisChange(name, moves, analysis.simulated, _other_cause(earlier, analysis)))
    return Changes(datasets, analyses) if datasets or analyses else None


def _moves(before: _AnalysisState, after: _AnalysisState) -> list[Move]:
    old = {each.term: each for each in before.estimates}
    new = {each.term: each for each in after.estimates}
    return [Move(old.get(term), new.get(term)) for term in new | old]


def _other_cause(before: _AnalysisState, after: _AnalysisState) -> str:
    if [source.settings for source in before.sources] != [source.settings for source in after.sources]:
        return "the settings have changed too"
    if before.software != after.software:
        return "netform or a library has changed too"
    return ""
