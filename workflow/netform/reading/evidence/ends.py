"""Which columns of a list hold the two ends of its links.

The config may name them, and so may the header. Otherwise the first two columns are taken, but only if they share ids
and no other columns do as well. The measures are those of id_columns.py.
"""

import fnmatch
import itertools
import re
from dataclasses import dataclass

from netform.base.errors import NetformError, listing
from netform.base.settings import fold
from netform.reading.cells import values
from netform.reading.cells.table import RUN, Table, numbers_from_one
from netform.reading.evidence import names
from netform.reading.evidence.id_columns import Candidate, candidate, may_hold_ids
from netform.reading.evidence.undecided import ADJACENCY, Reading, Undecided

# Rules of thumb. The first five are shares of a column's distinct ids.
_SHARED_BY_FIRST_TWO = 0.2
_SHARED_BY_SIBLINGS = 0.3  # by friend2, if friend1 holds ids
_SHARED_BY_NOMINEES = 0.75  # by a column that only its contents mark as nominations
_SHARED_BY_RIVALS = 0.5
_CLEARLY_MORE = 0.2
_SPREAD = 0.3  # nominations name at least this share of the different people that they could
_SLIPS = 0.05  # the share of rows that may name one person twice
_MANY_IDS = 20  # from here on, a column of counts seldom matches one of ids by chance
_FEW_IDS = 12
_OFTEN_EQUAL = 0.15  # the share of rows in which two columns of a valued matrix agree
_MOST_SOURCES = 10  # columns that are tried as the respondent's id, in a very wide table
_MOST_READINGS = 3  # in a message
_MOST_LISTED = 3  # columns in a config line, beyond which it gives a pattern or a run


@dataclass(frozen=True)
class Ends:
    """Places of columns. There are several targets where a row lists a node's nominations."""

    source: int
    targets: tuple[int, ...]

    def keys(self, table: Table) -> dict[str, object]:
        """As a config would name them."""
        return {"source": config_columns(table, [self.source]), "target": config_columns(table, list(self.targets))}

    def in_words(self, table: Table) -> str:
        if len(self.targets) == 1:
            targets = table.describe(self.targets[0])
        else:
            targets = listing((table.names[index] for index in self.targets), most=_MOST_LISTED)
        return f"from {table.describe(self.source)} to {targets}"


def config_columns(table: Table, indexes: list[int]) -> str | list[str]:
    """The shortest plain way to name these columns."""
    chosen = [_config_name(table, index) for index in indexes]
    if len(chosen) == 1:
        return chosen[0]
    if len(chosen) <= _MOST_LISTED:
        return chosen
    pattern = re.sub(r"\d+(?=\D*$)", "*", chosen[0])
    if pattern != "*" and fnmatch.filter(map(fold, table.names), fold(pattern)) == [fold(name) for name in chosen]:
        return pattern
    if indexes == list(range(indexes[0], indexes[-1] + 1)):
        return f"{chosen[0]}{RUN}{chosen[-1]}"
    return chosen


def _config_name(table: Table, index: int) -> str:
    """Its position, if it has no name of its own."""
    name = table.names[index]
    return name if name and table.names.count(name) == 1 else str(index + 1)


def named_ends(table: Table, source: str, targets: list[str]) -> Ends:
    ends = Ends(table.find(source), tuple(table.find_all(targets)))
    if ends.source in ends.targets:
        raise NetformError(f"{table.path}: `source` and `target` are the same column, {source!r}. Change one.")
    return ends


def find_ends(table: Table, used: list[int]) -> Ends:
    """Those that the file makes plain. The `used` columns have another meaning."""
    usual = names.usual_ends(table.names)
    if usual:
        return Ends(usual[0], (usual[1],))
    free = [index for index in range(len(table.names)) if index not in used and not _is_row_label(table, index)]
    if are_numbered_nominations([table.names[index] for index in free]):
        return _numbered_nominations(table, free)
    if len(free) < 2:
        raise _cannot_tell(table, [])

    values.code_side_by_side(table, free[:2])
    first, second = candidate(table, free[0]), candidate(table, free[1])
    others = [candidate(table, index) for index in free[2:] if may_hold_ids(table, index)]
    if _are_cells_of_a_matrix(first, second, others):
        raise NetformError(
            f"{table.path}: the columns look like those of a matrix, but it is not square. Two-mode networks must be "
            "projected first. If it is a list, set `source` and `target`."
        )
    if len(free) == 2:
        return Ends(first.index, (second.index,))

    columns = [first, second, *others]
    readings = [_with_siblings(source, target, columns) for source, target in _rival_pairs(table, columns)]
    first_two = None
    have_no_rival = _is_headerless(table) and not others and all(may_hold_ids(table, index) for index in free[:2])
    if have_no_rival or _are_named_as_pair(first, second) or second.share_among(first) > _SHARED_BY_FIRST_TWO:
        first_two = _with_siblings(first, second, columns)
        readings.insert(1, first_two)  # after its first rival, so that a message always has room for it
    readings = _merged(readings, columns, first_two)
    if readings == [first_two]:
        return readings[0]
    raise _cannot_tell(table, readings)


def _is_row_label(table: Table, index: int) -> bool:
    """It has no name, or it counts the rows under a name such as 'index', with two more columns to follow."""
    name = table.names[index]
    if name == "":
        return True
    is_named_so = index == 0 and len(table.names) > 2 and names.role_of(name) == "serial"
    return is_named_so and candidate(table, index).counts_rows


def are_numbered_nominations(header: list[str]) -> bool:
    """As in id, friend1, friend2: all names but the first are one word, numbered."""
    if len(header) < 3:
        return False
    first, *others = map(names.stem, header)
    return others[0] is not None and len(set(others)) == 1 and first != others[0]


def _numbered_nominations(table: Table, free: list[int]) -> Ends:
    """But in village, hh1, hh2 the last two are the ends."""
    nominations = Ends(free[0], tuple(free[1:]))
    if len(free) > 3:
        return nominations
    source, first, second = (candidate(table, index) for index in free)
    if not (first.is_full and second.is_full):
        return nominations
    if names.role_of(source.name) is None:
        has_few_loops = source.loops(first) + source.loops(second) <= _SLIPS * len(table)
        most_are_named = source.share_among(first, second) >= _SHARED_BY_RIVALS
        is_like_a_survey = source.is_one_row_each and has_few_loops and most_are_named
        if names.is_a_relative(first.name) or (is_like_a_survey and not names.is_a_node(first.name)):
            return nominations
    raise _cannot_tell(table, [Ends(first.index, (second.index,)), nominations])


def _are_named_as_pair(first: Candidate, second: Candidate) -> bool:
    """R's V1 and V2 say as little as no header does."""
    if first.name.isdecimal() or names.stem(first.name) in ("v#", "x#"):
        return False
    return names.are_sides(first.name, second.name) or names.are_twins(first.name, second.name)


def _are_cells_of_a_matrix(first: Candidate, second: Candidate, others: list[Candidate]) -> bool:
    """They hold 0 and 1 alone. Or they and further columns have a few values, and often agree, as no two ends do."""
    rows = len(first.place)
    if max(len(first.ids), len(second.ids)) > _FEW_IDS:
        return False
    loops = first.loops(second)
    if first.is_binary and second.is_binary:
        return rows > 2 and (loops > 0 or bool(others))
    alike = [other for other in others if other.overlap(first) >= _SHARED_BY_RIVALS]
    return len(alike) > 1 and loops > max(2, _OFTEN_EQUAL * rows) and first.repeats(second) > 0


def _rival_pairs(table: Table, columns: list[Candidate]) -> list[tuple[Candidate, Candidate]]:
    """The pairs of columns, other than the first two, that could be the ends."""
    first, second, *others = columns
    if not others:
        return []
    rivals = []
    # A table with a row for each person, in which any column may name others.
    sources = [column for column in ([first] if _is_headerless(table) else columns) if column.is_one_row_each]
    for source in sources[:_MOST_SOURCES]:
        rivals += [(source, target) for target in _nominees(table, source, columns)]
    # A table with a row for each pair, in which the ends are neighbours or one of them comes first.
    neighbours = itertools.pairwise(columns[1:])
    for source, target in [*neighbours, *((first, other) for other in others)]:
        if _rivals_first_two(source, target, first, second):
            rivals.append((source, target))
    return rivals


def _is_headerless(table: Table) -> bool:
    return table.names == numbers_from_one(len(table.names))


def _nominees(table: Table, source: Candidate, columns: list[Candidate]) -> list[Candidate]:
    """The columns that name many of the source's ids, and hardly ever that of their own row."""
    first, second, *_ = columns
    slips = int(_SLIPS * len(table))
    is_headerless = _is_headerless(table)
    nominees = []
    for column in columns:
        is_first_two = source is first and column is second
        if column is source or is_first_two or column.filled == 0 or names.role_of(column.name):
            continue
        if names.stem(column.name) is not None and names.stem(column.name) == names.stem(source.name):
            continue
        if source is not first and names.stem(column.name) is None and column.index < source.index:
            continue  # an id comes before unnumbered nominations; a row's own number often comes after the ends
        is_spread = len(column.ids) >= _SPREAD * min(column.filled, len(source.ids))
        is_ragged = is_headerless and not column.is_full
        least_share = _SHARED_BY_SIBLINGS if is_ragged else _SHARED_BY_NOMINEES
        known = [source, second] if source is first else [source]
        if not is_spread or column.share_among(*known) < least_share:
            continue
        if all(other.loops(column) <= slips for other in known):
            nominees.append(column)
    return nominees


def _rivals_first_two(source: Candidate, target: Candidate, first: Candidate, second: Candidate) -> bool:
    """They share ids as the first two do, or more; and they give no more loops or repeated pairs."""
    second_is_named = names.is_a_relative(second.name) and not names.is_a_relative(target.name)
    if not source.is_full or _are_named_as_pair(first, second) or (second_is_named and first.overlap(second) > 0):
        return False
    displaced = second if source is first else first
    follows_row_numbers = source is second and first.counts_rows
    has_enough_ids = len(target.ids) >= min(len(displaced.ids), _MANY_IDS)
    if _are_named_as_pair(source, target):
        is_rival = source.overlap(target) > 0
    elif follows_row_numbers and _could_follow_row_numbers(first, source, target):
        is_rival = True
    elif not has_enough_ids:
        is_rival = False
    elif len(target.ids) >= _MANY_IDS:
        is_rival = source.overlap(target) >= max(_SHARED_BY_RIVALS, first.overlap(second) - _CLEARLY_MORE)
    else:
        is_rival = source.overlap(target) >= max(_SHARED_BY_RIVALS, first.overlap(second) + _CLEARLY_MORE)
    if not is_rival or source.loops(target) > first.loops(second):
        return False
    return source.repeats(target) <= first.repeats(second) + _SLIPS


def _could_follow_row_numbers(counter: Candidate, source: Candidate, target: Candidate) -> bool:
    """A chain's sources also count its rows. But they are never their own targets, as a row's number may be."""
    is_short_and_from_zero = len(counter.ids) <= _FEW_IDS and counter.ids[0].as_py() == "0"
    if counter.loops(source) > 0:
        return is_short_and_from_zero or source.overlap(target) > _SHARED_BY_FIRST_TWO
    return is_short_and_from_zero and len(target.ids) > 2


def _with_siblings(source: Candidate, target: Candidate, columns: list[Candidate]) -> Ends:
    """If friend1 is a target, so are friend2 and friend3."""
    stem = names.stem(target.name)
    if stem is None or stem == names.stem(source.name):
        return Ends(source.index, (target.index,))
    targets = []
    for column in columns:
        is_sibling = names.stem(column.name) == stem
        if is_sibling and (column.filled == 0 or column.share_among(source, target) >= _SHARED_BY_SIBLINGS):
            targets.append(column.index)
    return Ends(source.index, tuple(targets))


def _merged(readings: list[Ends], columns: list[Candidate], first_two: Ends | None) -> list[Ends]:
    """Each once, without those that pair two nominations, and with single nominations also taken together."""
    nominations = [set(ends.targets) for ends in readings if len(ends.targets) > 1]
    kept = []
    for ends in dict.fromkeys(readings):
        if ends == first_two or not any(ends.source in targets for targets in nominations):
            kept.append(ends)
    first = columns[0]
    single = sorted(ends.targets[0] for ends in kept if ends.source == first.index and len(ends.targets) == 1)
    if len(single) > 1 and first.is_one_row_each and not any(names.role_of(each.name) for each in columns[:2]):
        kept.append(Ends(first.index, tuple(single)))
    return kept


def _cannot_tell(table: Table, readings: list[Ends]) -> NetformError:
    doubt = f"{table.path}: cannot tell which of the columns {listing(table.names)} hold the two ends of a link."
    if not readings:
        remedy = "Set `source` and `target`, or `separator` if the columns were not split."
        if _is_headerless(table):
            remedy += f" {ADJACENCY.advice()}"
        return NetformError(f"{doubt} {remedy}")

    if _is_headerless(table) and any(ends.source == 0 and len(ends.targets) > 1 for ends in readings):
        if not candidate(table, 1).is_full:
            return Undecided(doubt, ADJACENCY)
        return Undecided(doubt, ADJACENCY, Reading("each line is one link", {"source": "1", "target": "2"}))
    if len(readings) > _MOST_READINGS:
        readings = readings[: _MOST_READINGS - 1] + readings[-1:]
    return Undecided(doubt, *(Reading(f"links run {ends.in_words(table)}", ends.keys(table)) for ends in readings))
