"""A list whose two ends are different kinds of thing, each numbered on its own: author 2 is not paper 2."""

import numpy as np
import pyarrow.compute as pc

from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.evidence import names
from netform.reading.evidence.ends import Ends
from netform.reading.evidence.id_columns import Candidate, candidate
from netform.reading.intake import Tally

TWO_MODE_ADVICE = "If it is a two-mode network, set the dataset's `two_mode`."
_AS_BY_CHANCE = 0.5  # a rule of thumb: the least share of the loops that two unrelated numberings would give
_FEWEST_LOOPS = 2


def warn_of_two_kinds(table: Table, ends: Ends, tally: Tally) -> None:
    source = table.names[ends.source]
    target = table.names[ends.targets[0]]
    if names.name_two_kinds(source, target):
        evidence = "by their names"
    elif names.may_name_two_kinds(source, target) and _are_numbered_apart(table, ends):
        evidence = "since each is numbered from the start, and they agree as often as chance would have it"
    else:
        return
    doubt = f"{table.path}: {source!r} and {target!r} look like two kinds of node, {evidence}. They are read as one."
    tally.doubt("two_kinds", "", f"{doubt} {TWO_MODE_ADVICE}")


def _are_numbered_apart(table: Table, ends: Ends) -> bool:
    """People seldom name themselves, so ends of one kind give far fewer loops than chance."""
    source = candidate(table, ends.source)
    target = candidate(table, ends.targets[0])
    if not (_counts_from_start(source) and _counts_from_start(target)) or len(source.ids) == len(target.ids):
        return False
    place_in_source = pc.index_in(target.ids, source.ids).fill_null(-1).to_numpy()
    is_shared = place_in_source >= 0
    as_source = np.bincount(source.place)[place_in_source[is_shared]]
    as_target = np.bincount(target.place)[is_shared]
    by_chance = (as_source * as_target).sum() / len(table)
    return source.loops(target) >= max(_FEWEST_LOOPS, _AS_BY_CHANCE * by_chance)


def _counts_from_start(column: Candidate) -> bool:
    """Its ids are all the numbers from 0 or 1 up to some last one."""
    if len(column.ids) == 0 or not column.is_full or not values.all_true(pc.ascii_is_decimal(column.ids)):
        return False
    return pc.max(column.ids.cast("float64")).as_py() <= len(column.ids)
