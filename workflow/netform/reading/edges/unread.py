"""The columns of an edge file that nothing reads. All are listed, and those that may matter draw a warning."""

import fnmatch

from netform.base.arrays import Array
from netform.base.errors import counted, listing
from netform.base.settings import fold
from netform.reading.cells import values
from netform.reading.cells.answers import listed_cells
from netform.reading.cells.table import RUN, Table
from netform.reading.evidence import names
from netform.reading.evidence.divisions import Sample, division_of, may_divide, sample_of
from netform.reading.evidence.shape import PairList
from netform.reading.evidence.signs import signs_of
from netform.reading.evidence.undecided import as_yaml
from netform.reading.intake import Tally
from netform.reading.rows import Rows
from netform.reading.settings import Edges

_LINK_NAMES = {"link", "links", "linked", "tie", "edge", "weight", "value"}  # a 0 under one of these stops the run
_VALUES_SHOWN = 3
_MOST_WARNINGS = 3  # for one file
# Qualtrics keeps trial runs and abandoned forms among the answers.
_DOUBTFUL_RESPONSES = {"finished": ["false", "0"], "status": ["survey preview", "survey test", "spam"]}


def check_unread(
    shape: PairList, pairs: Rows, row_of_pair: Array | None, file: Edges, tally: Tally, *, has_link_column: bool
) -> None:
    """`row_of_pair` gives each pair's row in the table, where these differ."""
    table = shape.table
    read = {shape.ends.source, *shape.ends.targets, *shape.used}
    unread = [index for index in range(len(table.names)) if index not in read]
    tally.account(table.path).unread += [table.names[index] for index in unread if table.names[index]]
    known = set(table.find_all([name for name in file.unread if _is_in(table, name)]))
    traits_of_ends = names.with_a_twin(table.names)
    doubtful = [index for index in unread if index not in known and table.names[index] not in traits_of_ends]

    # For each column, the first doubt that applies.
    doubts: dict[int, str | None] = dict.fromkeys(doubtful)
    dividing = [index for index in doubtful if may_divide(table.names[index])]
    if dividing:
        sample = sample_of(pairs, row_of_pair)
        doubts |= {index: _doubt_of_division(table, index, sample, file) for index in dividing}
    may_hide_links = len(shape.ends.targets) == 1 and not file.split and not has_link_column
    further_ends = _further_ends(shape, doubtful) if file.source is None else []
    for index in doubtful:
        doubts[index] = doubts[index] or _doubt_of_responses(table, index)
        if index in further_ends:
            doubts[index] = doubts[index] or "its name is like that of an end. Set `source` and `target` to choose."
        if may_hide_links:
            doubts[index] = doubts[index] or _doubt_of_values(table, index)
    _warn(table, {index: doubt for index, doubt in doubts.items() if doubt}, tally)


def _is_in(table: Table, name: str) -> bool:
    """One list may serve files with different columns."""
    if RUN in name or name.isdecimal():
        return True
    return bool(fnmatch.filter(map(fold, table.names), fold(name))) or name in table.names


def _warn(table: Table, doubts: dict[int, str], tally: Tally) -> None:
    """Of the first few, where a wide survey has many; those whose names suggest a role come first."""
    ordered = sorted(doubts, key=lambda index: names.role_of(table.names[index]) is None)
    for index in ordered[:_MOST_WARNINGS]:
        name = table.names[index]
        way_out = f"If it does not matter, set `unread: {as_yaml(name)}`."
        tally.warn_once(f"unread {name}", f"{table.path}: column {name!r} is not read, but {doubts[index]} {way_out}")
    others = [table.names[index] for index in ordered[_MOST_WARNINGS:]]
    if others:
        warning = f'{table.path}: {listing(others)} may matter too. If none does, set `unread: "*"`.'
        tally.warn_once("unread", warning)


def _doubt_of_division(table: Table, index: int, sample: Sample, file: Edges) -> str | None:
    division = division_of(table, index, sample)
    if division is None or (file.time and division != "group"):  # among events, pairs are meant to recur
        return None
    name = as_yaml(table.names[index])
    shown = listing(values.texts(table.columns[index]).dictionary.to_pylist(), most=_VALUES_SHOWN)
    lines = " or ".join(f"`{key}: {name}`" for key in division.split(" or "))
    return f"looks like a {division} ({shown}), and all are merged into one network. Set {lines}."


def _doubt_of_responses(table: Table, index: int) -> str | None:
    is_doubtful = listed_cells(table, index, _DOUBTFUL_RESPONSES.get(fold(table.names[index]), []))
    if not is_doubtful.any():
        return None
    place = f"{table.unit} {table.lines[is_doubtful.argmax()]}"
    return f"marks {counted(int(is_doubtful.sum()), 'row')} as trials or unfinished, from {place}. Delete those rows."


def _doubt_of_values(table: Table, index: int) -> str | None:
    signs = signs_of(table, index)
    if signs is None:
        return None
    name = table.names[index]
    if signs.zero is not None and fold(name) in _LINK_NAMES:
        raise table.error(
            signs.zero,
            f"{name!r} is 0 here, yet every row would count as a link. Set `link: {as_yaml(name)}` to read that "
            f"column, or `unread: {as_yaml(name)}`.",
        )
    rule: object = name
    if signs.negative is not None:
        what, row = "negative", signs.negative
        rule = {"column": name, "threshold": 1}
    elif signs.zero is not None:
        what, row = "zero, or no,", signs.zero
    elif signs.blank is not None:
        what, row = "missing", signs.blank
    else:
        return None
    return (
        f"it is {what} in {table.unit} {table.lines[row]}, and every row counts as a link. "
        f"If it says which are links, set a rule such as `link: {as_yaml(rule)}`."
    )


def _further_ends(shape: PairList, unread: list[int]) -> list[int]:
    """Where usual names gave the ends: alter2 beside alter, or from and to beside source and target."""
    header = shape.table.names
    target = names.words(header[shape.ends.targets[0]])
    found = [index for index in unread if header[index][-1:].isdecimal() and names.words(header[index])[:-1] == target]
    other_pair = names.usual_ends([header[index] for index in unread])
    if other_pair:
        found.append(unread[other_pair[0]])
    return found
