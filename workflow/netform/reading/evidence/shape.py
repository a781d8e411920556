"""The one place that decides whether a table of pairs is a list or a matrix, where its header is, and its ends."""

from dataclasses import dataclass

from netform.base.errors import NetformError
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.evidence import names
from netform.reading.evidence.ends import Ends, ends_of_two_modes, find_ends, named_ends
from netform.reading.evidence.header import settle_header, without_repeated_header
from netform.reading.evidence.id_columns import candidate
from netform.reading.evidence.layout import is_matrix, readings_as_matrix, refuse_matrix_beside_traits
from netform.reading.evidence.matrix import Matrix, read_matrix
from netform.reading.evidence.rectangle import Rectangle, looks_like_a_rectangle, read_rectangle
from netform.reading.evidence.undecided import Reading, Undecided
from netform.reading.intake import Tally
from netform.reading.settings import Dyads, Edges

_FEWEST_IN_ROSTER = 3  # columns of 0 and 1, for them to be taken for a matrix and not for nominations


@dataclass(frozen=True)
class PairList:
    table: Table  # of data alone
    ends: Ends
    used: list[int]  # the columns to which the config gives another role


def find_shape(table: Table, file: Edges | Dyads, tally: Tally) -> Matrix | Rectangle | PairList:
    """What the config says; or else what the format says; or else the only reading that the cells allow."""
    if table.layout == "adjacency":
        tally.note(table.path, "each line a node and then its neighbours", layout="adjacency")
        return PairList(table, Ends(0, (1,)), used=[])
    if file.layout == "matrix":
        return _as_matrix(table, file, tally)
    if file.layout is not None or file.named_columns():
        return _as_list(table, file, tally)

    if file.is_two_mode:
        is_a_matrix = table.layout == "matrix" or looks_like_a_rectangle(table, file)
        return _as_matrix(table, file, tally) if is_a_matrix else _as_list(table, file, tally)

    verdict = "yes" if table.layout == "matrix" else is_matrix(table, file)
    if verdict == "no":
        return _as_list(table, file, tally)
    if verdict == "perhaps" and _could_be_a_list(table, file):
        raise Undecided(
            f"{table.path}: {len(table.names)} columns and about as many rows could be a matrix or a list.",
            Reading("it is an adjacency matrix", {"layout": "matrix"}),
            Reading("each row is a link", {"layout": "list"}),
        )
    try:
        return _as_matrix(table, file, tally)
    except NetformError:
        # If other columns lie beside it, that is a better account of why it is not square.
        has_header = table.first_line is None or not any(map(values.is_number, table.names))
        refuse_matrix_beside_traits(table if has_header else table.first_row_as_data())
        raise


def holds_pairs(table: Table, file: Edges | Dyads) -> bool:
    """Whether it could be a network, as against a table of traits or notes. This chooses among a file's tables."""
    try:
        shape = find_shape(table, file, Tally())
    except Undecided as doubt:
        return len(doubt.readings) > 1
    except NetformError:
        return False
    if isinstance(shape, Matrix | Rectangle) or names.usual_ends(shape.table.names):
        return True
    source = candidate(shape.table, shape.ends.source)
    target = candidate(shape.table, shape.ends.targets[0])
    is_a_trait = names.role_of(target.name) is not None or (source.is_one_row_each and target.is_binary)
    may_be_two_mode = not source.is_one_row_each and not target.name.isdecimal()
    return not is_a_trait and (target.share_among(source) > 0 or may_be_two_mode)


def _could_be_a_list(table: Table, file: Edges | Dyads) -> bool:
    try:
        _as_list(table, file, Tally())
    except NetformError as error:
        return isinstance(error, Undecided)
    return True


def _as_matrix(table: Table, file: Edges | Dyads, tally: Tally) -> Matrix | Rectangle:
    if file.targets:  # other columns lie beside it
        table = settle_header(table, file, tally)
        labels = [table.find(file.source)] if file.source else []
        chosen = labels + table.find_all(file.targets)
        tally.account(table.path).unread += [name for index, name in enumerate(table.names) if index not in chosen]
        table = table.only(chosen)
    return read_rectangle(table, file, tally) if file.is_two_mode else read_matrix(table, file, tally)


def _as_list(table: Table, file: Edges | Dyads, tally: Tally) -> PairList:
    table = settle_header(table, file, tally, required=isinstance(file, Dyads))
    table = without_repeated_header(table, tally)
    roles = [file.group, file.wave, file.time_column]
    if isinstance(file, Edges):
        roles.append(file.link.column)
    used = [table.find(name) for name in roles if name]

    if file.layout == "adjacency":  # in a format that has columns
        ends = Ends(0, tuple(range(1, len(table.names))))
    elif file.source and file.targets:
        ends = named_ends(table, file.source, file.targets, tally)
    elif file.is_two_mode:
        has_fillers = isinstance(file, Edges) and bool(file.nobody)
        ends = ends_of_two_modes(table, used, file.usual_ends, has_fillers=has_fillers)
    else:
        if file.layout is None and names.usual_ends(table.names) is None:
            refuse_matrix_beside_traits(table)
        ends = find_ends(table, used)
    _refuse_roster(table, ends, file)

    layout = "nominations" if len(ends.targets) > 1 else "a row for each pair,"
    tally.note(table.path, f"{layout} {ends.in_words(table)}", layout="list", **ends.keys(table))
    return PairList(table, ends, used)


def _refuse_roster(table: Table, ends: Ends, file: Edges | Dyads) -> None:
    """A column for each person, with 1 for those who are named, must not give links to the nodes 0 and 1."""
    if len(ends.targets) < _FEWEST_IN_ROSTER or len(table) < _FEWEST_IN_ROSTER:
        return
    targets = [candidate(table, index) for index in ends.targets]
    if all(target.is_binary for target in targets) and sum(target.filled for target in targets) > len(table):
        readings = readings_as_matrix(table, ends.source, list(ends.targets))
        if file.is_two_mode:
            readings = [Reading("they are a matrix", {"layout": "matrix", **ends.keys(table)})]
        raise Undecided(f"{table.path}: the `target` columns hold only 0 and 1, so they are not ids.", *readings)
