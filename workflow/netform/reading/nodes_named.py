"""A table's columns of ids, read together, so that one node has one id in all of them."""

from dataclasses import dataclass

import pyarrow as pa

from netform.reading.cells.ids import read_ids, spelt_alike
from netform.reading.cells.table import Table, ValueLabels
from netform.reading.evidence.identities import IdColumn, by_labels, choose_identity
from netform.reading.intake import Tally
from netform.reading.settings import File


@dataclass(frozen=True)
class NodesNamed:
    columns: list[pa.DictionaryArray]
    labels: ValueLabels | None  # if the ids are codes, for which other files may yet call for the labels


def read_nodes_named(places: list[tuple[Table, int]], file: File, tally: Tally) -> NodesNamed:
    """Each place is a table of the same file, and a column in it."""
    if file.is_two_mode:
        return _of_two_modes(places, file, tally)
    columns = spelt_alike([read_ids(table, index) for table, index in places])
    label_sets = [table.labels.get(index) for table, index in places]
    if file.identity == "codes" or not any(labels and labels.label_of_code for labels in label_sets):
        return NodesNamed(columns, None)

    path = places[0][0].path
    evidence = []
    for (table, index), ids, labels in zip(places, columns, label_sets, strict=True):
        evidence.append(IdColumn(f"column {table.names[index]!r} of {path}", ids.dictionary, labels))
    if (file.identity or choose_identity(evidence, tally, is_final=False)) == "codes":
        return NodesNamed(columns, _merged([each.labels for each in evidence if each.labels and each.names]))

    tally.note(path, "the labels are the ids", identity="labels")
    for position, each in enumerate(evidence):
        if each.names or (file.identity and each.labels):
            columns[position] = by_labels(columns[position], each.labels, each.where)
    return NodesNamed(columns, None)


def _of_two_modes(places: list[tuple[Table, int]], file: File, tally: Tally) -> NodesNamed:
    """The first place is of one kind, and any others of the other. Ids that have labels go by them.

    Each file may have numbered each kind on its own, and labels that do not match are at least noticed.
    """
    first, *others = [read_ids(table, index) for table, index in places]
    columns = spelt_alike([first]) + (spelt_alike(others) if others else [])
    for position, (table, index) in enumerate(places):
        where = f"column {table.names[index]!r} of {table.path}"
        ids = IdColumn(where, columns[position].dictionary, table.labels.get(index))
        if ids.names and file.identity != "codes":
            tally.note(table.path, "the labels are the ids", identity="labels")
            columns[position] = by_labels(columns[position], ids.labels, where)
    return NodesNamed(columns, None)


def _merged(label_sets: list[ValueLabels]) -> ValueLabels | None:
    if not label_sets:
        return None
    label_of_code: dict[str, str] = {}
    for labels in label_sets:
        label_of_code = labels.label_of_code | label_of_code
    return ValueLabels(label_of_code, identity=label_sets[0].identity)
