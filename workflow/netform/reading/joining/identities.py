"""Across all of a dataset's files: whether codes or labels identify the nodes, and the groups."""

from dataclasses import replace

import pyarrow as pa

from netform.reading.evidence.identities import IdColumn, by_labels, choose_identity
from netform.reading.intake import Tallies
from netform.reading.joining.files import Files
from netform.reading.rows import Rows


def settle_identities(files: Files, tallies: Tallies) -> Files:
    files = _settle_groups(files, tallies)
    # One entry for each file. A table that has only positions says nothing of ids.
    every_file = [_all_of_file(report.pairs, report.members, report.declared) for report in files.reports]
    every_file += [part.rows for part in files.nodes + files.dyads if part.numbered is None]
    by_label = set()
    for comparable in _comparable_sets(every_file):
        columns = [IdColumn(rows.path, _distinct_ids(rows), rows.labels) for rows in comparable]
        if choose_identity(columns, tallies.edges, by_default=True) == "labels":
            by_label |= {column.where for column in columns if column.names}
    _note_choices(every_file, by_label, tallies)

    def with_chosen_ids(rows: Rows) -> Rows:
        if rows.path not in by_label or rows.labels is None:
            return rows
        return rows.with_ends(*(by_labels(ids, rows.labels, rows.path) for ids in rows.ends))

    return files.changed(with_chosen_ids)


def _all_of_file(pairs: Rows, *others: Rows | None) -> Rows:
    """Its columns of ids, side by side. They need not be equally long."""
    ends = pairs.ends + [end for rows in others if rows is not None for end in rows.ends]
    return pairs.with_ends(*ends)


def _distinct_ids(rows: Rows) -> pa.Array:
    return pa.concat_arrays([end.dictionary for end in rows.ends]).unique()


def _comparable_sets(every_file: list[Rows]) -> list[list[Rows]]:
    """Where each group has files of its own, it has its own codes too."""
    labelled = [rows for rows in every_file if rows.labels and rows.labels.label_of_code]
    if not labelled:
        return []
    if any(len(rows.group.dictionary) != 1 for rows in labelled):
        return [every_file]
    files_of_group: dict[str, list[Rows]] = {rows.group.dictionary[0].as_py(): [] for rows in labelled}
    for rows in every_file:
        for group in files_of_group.keys() & set(rows.group.dictionary.to_pylist()):
            files_of_group[group].append(rows)
    return list(files_of_group.values())


def _note_choices(every_file: list[Rows], by_label: set[str], tallies: Tallies) -> None:
    for rows in every_file:
        if rows.labels is None or all(code == label for code, label in rows.labels.label_of_code.items()):
            continue
        identity = "labels" if rows.path in by_label else "codes"
        for tally in (tallies.edges, tallies.nodes, tallies.dyads):
            if rows.path in tally.accounts:
                tally.note(rows.path, f"nodes go by their {identity}", identity=identity)


def _settle_groups(files: Files, tallies: Tallies) -> Files:
    """Two files may each have encoded the villages' names on their own."""
    every_file = files.pairs() + [part.rows for part in files.nodes + files.dyads]
    if not any(rows.group_labels for rows in every_file):
        return files
    columns = [
        IdColumn(f"the group column of {rows.path}", rows.group.dictionary, rows.group_labels) for rows in every_file
    ]
    if choose_identity(columns, tallies.edges, by_default=False) == "codes":
        return files

    def with_labelled_groups(rows: Rows) -> Rows:
        if rows.group_labels is None:
            return rows
        return replace(rows, group=by_labels(rows.group, rows.group_labels, f"the group column of {rows.path}"))

    return files.changed(with_labelled_groups)
