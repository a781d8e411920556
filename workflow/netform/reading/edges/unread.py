"""The columns of an edge file that nothing reads. All are listed, and those that may matter draw a warning."""

from netform.base.arrays import Array
from netform.base.errors import listing
from netform.base.settings import fold
from netform.reading.cells import values
from netform.reading.cells.answers import listed_cells
from netform.reading.cells.table import Table
from netform.reading.evidence import names
from netform.reading.evidence.roles import Division, Pairs, division_of, signs_of
from netform.reading.evidence.shape import PairList
from netform.reading.evidence.undecided import as_yaml
from netform.reading.intake import Tally
from netform.reading.rows import Rows
from netform.reading.settings import Edges

_LINK_NAMES = {"link", "links", "linked", "tie", "edge", "weight", "value"}  # a 0 under one of these stops the run
_VALUES_SHOWN = 3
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

    numbered_pairs = Pairs(pairs, row_of_pair)
    is_row_for_each_pair = len(shape.ends.targets) == 1 and not file.split
    traits_of_ends = names.with_a_twin(table.names)
    for index in unread:
        if index in known or table.names[index] in traits_of_ends:
            continue
        division = division_of(table, index, numbered_pairs)
        if division and not (file.time and division != "group"):
            _warn_of_division(table, index, division, tally)
        elif fold(table.names[index]) in _DOUBTFUL_RESPONSES:
            _warn_of_responses(table, index, tally)
        elif is_row_for_each_pair and not has_link_column:
            _check_values(table, index, tally)
    if file.source is None:
        _warn_of_further_ends(shape, [index for index in unread if index not in known], tally)


def _is_in(table: Table, name: str) -> bool:
    """One list may serve files with different columns."""
    return "*" in name or ".." in name or name.isdecimal() or fold(name) in map(fold, table.names)


def _warn(table: Table, index: int, doubt: str, tally: Tally) -> None:
    name = table.names[index]
    tally.warn_once(
        f"unread {name}",
        f"{table.path}: column {name!r} is not read, but {doubt} If it does not matter, set `unread: {as_yaml(name)}`.",
    )


def _warn_of_division(table: Table, index: int, division: Division, tally: Tally) -> None:
    name = as_yaml(table.names[index])
    shown = listing(values.texts(table.columns[index]).dictionary.to_pylist(), most=_VALUES_SHOWN)
    lines = " or ".join(f"`{key}: {name}`" for key in division.split(" or "))
    _warn(table, index, f"looks like a {division} ({shown}), and all are merged into one network. Set {lines}.", tally)


def _warn_of_responses(table: Table, index: int, tally: Tally) -> None:
    is_doubtful = listed_cells(table, index, _DOUBTFUL_RESPONSES[fold(table.names[index])])
    if is_doubtful.any():
        place = f"{table.unit} {table.lines[is_doubtful.argmax()]}"
        _warn(
            table, index, f"marks {is_doubtful.sum():,} rows as trials or unfinished, from {place}. They count.", tally
        )


def _check_values(table: Table, index: int, tally: Tally) -> None:
    signs = signs_of(table, index)
    if signs is None:
        return
    name = table.names[index]
    if signs.zero is not None and fold(name) in _LINK_NAMES:
        raise table.error(
            signs.zero,
            f"{name!r} is 0 here, yet every row would count as a link. Set `link: {as_yaml(name)}` to read that "
            f"column, or `unread: {as_yaml(name)}`.",
        )
    if signs.negative is not None:
        what, row = "is negative", signs.negative
        rule: object = {"column": name, "threshold": 1}
    elif signs.zero is not None:
        what, row = "is zero, or no,", signs.zero
        rule = name
    elif signs.blank is not None:
        what, row = "is missing", signs.blank
        rule = name
    else:
        return
    doubt = f"it {what} in {table.unit} {table.lines[row]}, and every row counts as a link."
    _warn(table, index, f"{doubt} If it says which are links, set a rule such as `link: {as_yaml(rule)}`.", tally)


def _warn_of_further_ends(shape: PairList, unread: list[int], tally: Tally) -> None:
    """Where usual names gave the ends: alter2 beside alter, or from and to beside source and target."""
    table = shape.table
    target = table.names[shape.ends.targets[0]]
    other_pair = names.usual_ends([table.names[index] for index in unread])
    for position, index in enumerate(unread):
        name = table.names[index]
        is_sibling = names.words(name)[:-1] == names.words(target) and name[-1:].isdecimal()
        if is_sibling or (other_pair is not None and position == other_pair[0]):
            _warn(table, index, "its name is like that of an end. Set `source` and `target` to choose.", tally)
