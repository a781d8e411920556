"""What a report remembers of the one before the last update of the data, so that it can say what moved.

It depends on earlier runs, which no rebuild could repeat. So no archive has it, and only the report reads it.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from netform.base import storage
from netform.base.errors import NetformError
from netform.content.changes import AnalysisChange, Changes, DatasetChange, Move
from netform.content.exhibit import Estimate
from netform.content.intake import Intake, PanelCounts
from netform.rendering.chapters import Chapter
from netform.study.layout import RESULTS
from netform.study.records import UNREADABLE, Record, record_path


@dataclass(frozen=True)
class _DatasetState:
    raw_files: list[str]  # their hashes, sorted
    counts: PanelCounts


@dataclass(frozen=True)
class _AnalysisState:
    dataset: str | None
    raw_files: list[str]  # its dataset's and its own
    settings: list[str]  # likewise
    software: str
    estimates: list[Estimate]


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
    datasets = {}
    for panel in panels.values():
        intake = storage.Folder(Path(panel.recipe.output).parent).json("intake.json", Intake)
        datasets[panel.recipe.wildcards["dataset"]] = _DatasetState(_hashes([panel]), intake.panel)

    fits = {record.recipe.wildcards["analysis"]: record for record in records if record.recipe.step == "estimate"}
    analyses = {}
    for chapter in chapters:
        name = chapter.outline.name
        if chapter.outline.section == "analyses" and name in fits:
            fit = fits[name]
            jobs = [fit, *(panels[path] for path in fit.inputs if path in panels)]
            analyses[name] = _AnalysisState(
                dataset=jobs[-1].recipe.wildcards.get("dataset"),
                raw_files=_hashes(jobs),
                settings=[*(_without_paths(job) for job in jobs), json.dumps(fit.recipe.arguments, sort_keys=True)],
                software=json.dumps([fit.recipe.code, fit.recipe.libraries], sort_keys=True),
                estimates=chapter.exhibits[0].estimates,
            )
    return _State(datasets, analyses)


def _hashes(jobs: Sequence[Record]) -> list[str]:
    """Of their raw files. A file that has only been moved is no update."""
    return sorted(str(digest) for job in jobs for digest in job.raw_files.values())


def _without_paths(job: Record) -> str:
    """Its settings. To name a new version of a file is to update the data, and to change no setting."""

    def less_the_file(block: dict[str, object]) -> dict[str, object]:
        return {key: value for key, value in block.items() if key not in ("path", "url", "sha256")}

    blocks = [json.loads(text, object_hook=less_the_file) for text in job.recipe.settings.values()]
    return json.dumps(blocks)


def _changes(before: _State, after: _State) -> Changes | None:
    """Among the datasets and analyses that both have. None if their raw files are the same."""
    datasets = []
    for name, dataset in after.datasets.items():
        if name in before.datasets and before.datasets[name].raw_files != dataset.raw_files:
            datasets.append(DatasetChange(name, before.datasets[name].counts, dataset.counts))
    analyses = []
    for name, analysis in after.analyses.items():
        earlier = before.analyses.get(name)
        # An analysis that has been pointed at another dataset is another analysis.
        if earlier and earlier.dataset == analysis.dataset and earlier.raw_files != analysis.raw_files:
            analyses.append(AnalysisChange(name, _moves(earlier, analysis), _other_cause(earlier, analysis)))
    return Changes(datasets, analyses) if datasets or analyses else None


def _moves(before: _AnalysisState, after: _AnalysisState) -> list[Move]:
    old = {each.term: each for each in before.estimates}
    new = {each.term: each for each in after.estimates}
    return [Move(old.get(term), new.get(term)) for term in new | old]


def _other_cause(before: _AnalysisState, after: _AnalysisState) -> str:
    if before.settings != after.settings:
        return "the settings have changed too"
    if before.software != after.software:
        return "netform or a library has changed too"
    return ""
