"""Across all of a dataset's files: whether codes or labels identify the nodes, the groups and the waves."""

from dataclasses import dataclass, replace

import pyarrow as pa

from netform.reading.cells.table import ValueLabels
from netform.reading.evidence.identities import IdColumn, by_labels, choose_identity
from netform.reading.intake import Tallies
from netform.reading.joining.files import Files
from netform.reading.rows import Rows


@dataclass(frozen=True)
class _FileIds:
    path: str
    groups: set[str]
    columns: list[pa.DictionaryArray]
    labels: ValueLabels | None


def settle_identities(files: Files, tallies: Tallies) -> Files:
    files = _settle_groups_and_waves(files, tallies)
    every_file = [_ids_of([report.pairs, report.members, report.declared]) for report in files.every_report()]
    # A table that has only positions says nothing of ids.
    every_file += [_ids_of([part.rows]) for part in files.nodes + files.dyads if part.numbered is None]
    by_label = set()
    for comparable in _comparable_sets(every_file):
        columns = [IdColumn(file.path, _distinct_ids(file), file.labels) for file in comparable]
        if choose_identity(columns, tallies.edges, is_final=True) == "labels":
            by_label |= {column.where for column in columns if column.names}
    _note_choices(every_file, by_label, tallies)

    def with_chosen_ids(rows: Rows) -> Rows:
        if rows.path not in by_label or rows.labels is None:
            return rows
        return rows.with_ends(*(by_labels(ids, rows.labels, rows.path) for ids in rows.ends))

    return files.changed(with_chosen_ids)


def _ids_of(rows_of_file: list[Rows | None]) -> _FileIds:
    present = [rows for rows in rows_of_file if rows is not None]
    first = present[0]
    columns = [end for rows in present for end in rows.ends]
    return _FileIds(first.path, set(first.group.dictionary.to_pylist()), columns, first.labels)


def _distinct_ids(file: _FileIds) -> pa.Array:
    return pa.concat_arrays([column.dictionary for column in file.columns]).unique()


def _comparable_sets(every_file: list[_FileIds]) -> list[list[_FileIds]]:
    """Where each group has files of its own, it has its own codes too."""
    labelled = [file for file in every_file if file.labels and file.labels.label_of_code]
    if not labelled:
        return []
    if any(len(file.groups) != 1 for file in labelled):
        return [every_file]
    groups = sorted(set().union(*(file.groups for file in labelled)))
    return [[file for file in every_file if group in file.groups] for group in groups]


def _note_choices(every_file: list[_FileIds], by_label: set[str], tallies: Tallies) -> None:
    for file in every_file:
        if file.labels is None or all(code == label for code, label in file.labels.label_of_code.items()):
            continue
        identity = "labels" if file.path in by_label else "codes"
        for tally in tallies.by_kind().values():
            if file.path in tally.accounts:
                tally.note(file.path, f"nodes go by their {identity}", identity=identity)


def _settle_groups_and_waves(files: Files, tallies: Tallies) -> Files:
    """Two files may each have encoded the villages' names, or the years, on their own."""
    groups = []
    waves = []
    for rows in [report.pairs for report in files.every_report()] + [part.rows for part in files.nodes + files.dyads]:
        groups.append(IdColumn(f"the group column of {rows.path}", rows.group.dictionary, rows.group_labels))
        if rows.wave is not None:
            waves.append(IdColumn(f"the wave column of {rows.path}", rows.wave.dictionary, rows.wave_labels))
    groups_go_by = choose_identity(groups, tallies.edges, is_final=False)
    waves_go_by = choose_identity(waves, tallies.edges, is_final=False)

    def with_chosen_names(rows: Rows) -> Rows:
        if groups_go_by == "labels" and rows.group_labels:
            rows = replace(rows, group=by_labels(rows.group, rows.group_labels, f"the group column of {rows.path}"))
        if waves_go_by == "labels" and rows.wave_labels:
            rows = replace(rows, wave=by_labels(rows.wave, rows.wave_labels, f"the wave column of {rows.path}"))
        return rows

    return files.changed(with_chosen_names)
