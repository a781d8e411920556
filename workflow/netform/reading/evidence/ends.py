"""Which columns of a list hold the two ends of its links.

The config may name them, and so may the header. Otherwise the first two columns are taken, but only if they share ids
and rivals.py finds no other columns that do as well.
"""

import fnmatch
import re
from dataclasses import dataclass
from itertools import combinations

from netform.base.errors import NetformError, listing
from netform.base.settings import fold
from netform.reading.cells import values
from netform.reading.cells.table import RUN, Table, numbers_from_one
from netform.reading.evidence import names
from netform.reading.evidence.id_columns import FEW_IDS, HALF, STRAY_ROWS, Candidate, candidate, may_hold_ids
from netform.reading.evidence.rivals import after_slot_numbers, are_named_as_pair, rival_pairs
from netform.reading.evidence.undecided import ADJACENCY, Reading, Undecided, as_yaml
from netform.reading.intake import Tally

# Rules of thumb. The first two are shares of a column's distinct ids.
_SHARED_BY_FIRST_TWO = 0.2
_SHARED_BY_FURTHER_SLOTS = 0.3  # by friend2, if friend1 holds ids
_OFTEN_EQUAL = 0.15  # the share of rows in which two columns of a valued matrix agree
_YEAR_OR_DATE = re.compile(r"(1[89]|20)\d\d([-/.].*)?|.*[-/.](19|20)\d\d|")
_MOST_COLUMNS = 1000  # that are compared with each other
_ROWS_SAMPLED = 100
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


def named_ends(table: Table, source: str, targets: list[str], tally: Tally) -> Ends:
    ends = Ends(table.find(source), tuple(table.find_all(targets)))
    if ends.source in ends.targets:
        raise NetformError(f"{table.path}: `source` and `target` are the same column, {source!r}. Change one.")
    for target in targets:
        _warn_of_follow_up_questions(table, target, tally)
    return ends


def _warn_of_follow_up_questions(table: Table, pattern: str, tally: Tally) -> None:
    """'friend*' also matches friend1_years and friend_count."""
    matched = table.find_all([pattern])
    stems = {index: names.stem(table.names[index]) for index in matched}
    numbered = [stem for stem in stems.values() if stem is not None]
    if not numbered:
        return
    slots = [index for index in matched if stems[index] == min(numbered, key=len)]
    others = [table.names[index] for index in matched if index not in slots]
    if others:
        tally.warn_once(
            f"target {pattern}",
            f"{table.path}: {pattern!r} also takes in {listing(others)}, whose values are read as people. If they are "
            f"not, set `target: {as_yaml(config_columns(table, slots))}`. If they are, list all the columns by name.",
        )


def find_ends(table: Table, used: list[int]) -> Ends:
    """Those that the file makes plain. The `used` columns have another meaning."""
    free = [index for index in range(len(table.names)) if index not in used and not _is_row_label(table, index)]
    usual = _usual_ends(table, free)
    if usual:
        return usual
    if are_numbered_nominations([table.names[index] for index in free]):
        return _numbered_nominations(table, free)
    if not 2 <= len(free) <= _MOST_COLUMNS:
        raise _cannot_tell(table, [])
    if _is_headerless(table) and len(table) <= 3 and len(free) > FEW_IDS:
        raise NetformError(
            f"{table.path}: {len(free):,} columns and only {len(table)} rows. If each column is a link, transpose the "
            f"file. {ADJACENCY.advice()}"
        )

    values.code_side_by_side(table, free[:2])
    first, second = candidate(table, free[0]), candidate(table, free[1])
    others = [candidate(table, index) for index in free[2:] if may_hold_ids(table, index)]
    if _are_cells_of_a_matrix(first, second, others):
        raise NetformError(
            f"{table.path}: the columns look like those of a matrix, but it is not square. If it has two modes, set "
            "the dataset's `two_mode`. If it is a list, set `source` and `target`."
        )
    if len(free) == 2:
        return Ends(first.index, (second.index,))

    columns = [first, second, *others]
    pairs = rival_pairs(columns, is_headerless=_is_headerless(table))
    rivals = _tidied([_with_further_slots(source, target, columns) for source, target in pairs])
    if not _could_be_ends(table, first, second, others):
        raise _cannot_tell(table, rivals)
    first_two = _with_further_slots(first, second, columns)
    rivals = [ends for ends in rivals if ends != first_two and ends.source not in _slots_of(first_two)]
    if not rivals:
        return first_two
    # A message has room for only a few readings, so the first two columns come straight after their best rival.
    readings = [rivals[0], first_two, *rivals[1:]]
    raise _cannot_tell(table, readings + _all_together(first, readings))


def ends_of_two_modes(table: Table, used: list[int], usual: list[str], *, has_fillers: bool) -> Ends:
    """The two kinds share no ids, so only names and the count of columns can tell. `usual` are the edges' names.

    With `has_fillers`, the config names codes for nobody, which may fill several of a row's nominations.
    """
    free = [index for index in range(len(table.names)) if index not in used and not _is_row_label(table, index)]
    header = [fold(name) for name in table.names]
    if usual and all(header.count(fold(name)) == 1 and not name.isdecimal() for name in usual):
        return Ends(table.find(usual[0]), (table.find(usual[1]),))
    if ends := _usual_ends(table, free):
        return ends
    if are_numbered_nominations([table.names[index] for index in free]):
        nominations = Ends(free[0], tuple(free[1:]))
        if not has_fillers and _often_agree(table, free[1:]):
            raise Undecided(
                f"{table.path}: a row often has the same value twice, as a matrix does, and nominations do not.",
                Reading("it is a matrix", {"layout": "matrix"}),
                Reading("they are nominations", nominations.keys(table)),
            )
        return nominations
    if len(free) == 2 and len(table) > 2 and all(candidate(table, index).is_binary for index in free):
        raise Undecided(
            f"{table.path}: both columns hold only 0 and 1, so they could be a matrix or a list.",
            Reading("each column is a target", {"layout": "matrix"}),
            Reading("each row is a link", Ends(free[0], (free[1],)).keys(table)),
        )
    are_two_kinds = len(free) > 2 and names.name_two_kinds(table.names[free[0]], table.names[free[1]])
    in_order = len(free) >= 2 and _is_headerless(table) and not any(may_hold_ids(table, index) for index in free[2:])
    if in_order or (not usual and (len(free) == 2 or are_two_kinds)):
        return Ends(free[0], (free[1],))
    raise NetformError(
        f"{table.path}: cannot tell which of the columns {listing(table.names)} hold the sources and the targets. "
        "Set `source` and `target`, or `layout: matrix` if it has a column for each target."
    )


def _often_agree(table: Table, columns: list[int]) -> bool:
    candidates = [candidate(table, index) for index in columns[:FEW_IDS]]
    agreements = sum(first.loops(second) for first, second in combinations(candidates, 2))
    return agreements > max(2, _OFTEN_EQUAL * len(table))


def _usual_ends(table: Table, free: list[int]) -> Ends | None:
    """By names such as source and target; unless 'from' and 'to' hold the years of a spell."""
    found = names.usual_ends([table.names[index] for index in free])
    if found is None:
        return None
    source, target = free[found[0]], free[found[1]]
    ends = Ends(source, (target,))
    others = [index for index in free if index not in (source, target)]
    if not others:
        return ends
    cells = values.first_cells(table, source, _ROWS_SAMPLED) + values.first_cells(table, target, _ROWS_SAMPLED)
    comes_after_two_others = min(found) >= 2
    if comes_after_two_others and cells and all(map(_YEAR_OR_DATE.fullmatch, cells)):
        raise _cannot_tell(table, [Ends(others[0], (others[1],)), ends])
    if names.words(table.names[target]) == ["alter"]:  # `reshape long` calls the slot's number so
        with_ids = [candidate(table, index) for index in others if "alter" in names.words(table.names[index])]
        rivals = after_slot_numbers(candidate(table, source), candidate(table, target), with_ids) if with_ids else []
        if rivals:
            raise _cannot_tell(table, [*(Ends(source, (other.index,)) for _, other in rivals), ends])
    return ends


def _could_be_ends(table: Table, first: Candidate, second: Candidate, others: list[Candidate]) -> bool:
    """For a list's first two columns."""
    if are_named_as_pair(first, second):
        return True
    if names.role_of(second.name) == "trait":
        return False
    are_the_only_ids = not others and may_hold_ids(table, first.index) and may_hold_ids(table, second.index)
    if _is_headerless(table) and are_the_only_ids:
        return True
    return second.share_among(first) > _SHARED_BY_FIRST_TWO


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
        has_few_loops = source.loops(first) + source.loops(second) <= STRAY_ROWS * len(table)
        most_are_named = source.share_among(first, second) >= HALF
        is_like_a_survey = source.is_one_row_each and has_few_loops and most_are_named
        if names.is_a_relative(first.name) or (is_like_a_survey and not names.is_a_node(first.name)):
            return nominations
    raise _cannot_tell(table, [Ends(first.index, (second.index,)), nominations])


def _are_cells_of_a_matrix(first: Candidate, second: Candidate, others: list[Candidate]) -> bool:
    """They hold 0 and 1 alone. Or they and further columns have a few values, and often agree, as no two ends do."""
    rows = len(first.place)
    if max(len(first.ids), len(second.ids)) > FEW_IDS:
        return False
    loops = first.loops(second)
    if first.is_binary and second.is_binary:
        return rows > 2 and (loops > 0 or bool(others))
    alike = [other for other in others if other.overlap(first) >= HALF]
    return len(alike) > 1 and loops > max(2, _OFTEN_EQUAL * rows) and first.repeats(second) > 0


def _is_headerless(table: Table) -> bool:
    return table.names == numbers_from_one(len(table.names))


def _with_further_slots(source: Candidate, target: Candidate, columns: list[Candidate]) -> Ends:
    """If friend1 is a target, so are friend2 and friend3."""
    stem = names.stem(target.name)
    if stem is None or stem == names.stem(source.name):
        return Ends(source.index, (target.index,))
    targets = []
    for column in columns:
        if names.stem(column.name) != stem:
            continue
        if column.filled == 0 or column.share_among(source, target) >= _SHARED_BY_FURTHER_SLOTS:
            targets.append(column.index)
    return Ends(source.index, tuple(targets))


def _slots_of(ends: Ends) -> tuple[int, ...]:
    """Its columns of nominations. They share ids with each other, but that makes no two of them a pair."""
    return ends.targets if len(ends.targets) > 1 else ()


def _tidied(readings: list[Ends]) -> list[Ends]:
    """Each once, without those that start from another's column of nominations."""
    slots = {index for ends in readings for index in _slots_of(ends)}
    return [ends for ends in dict.fromkeys(readings) if ends.source not in slots]


def _all_together(first: Candidate, readings: list[Ends]) -> list[Ends]:
    """If each row is a person, and several columns could name another, then all of them may."""
    targets = sorted(ends.targets[0] for ends in readings if ends.source == first.index and len(ends.targets) == 1)
    if first.is_one_row_each and len(targets) > 1:
        return [Ends(first.index, tuple(targets))]
    return []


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
