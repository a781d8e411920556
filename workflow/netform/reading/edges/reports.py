"""What an edge file of any form comes to: ordered pairs, each with the state that the file reports."""

from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.base.errors import listing
from netform.reading.cells.answers import listed_cells, read_answers
from netform.reading.cells.table import Table
from netform.reading.edges.time_bins import Bins
from netform.reading.intake import Tally
from netform.reading.rows import Rows
from netform.reading.settings import Edges

# The states of a pair.
NO_LINK = 0
LINK = 1
MISSING = 2
STRUCTURAL = 3  # not linked, and not by choice
STRUCTURAL_LINK = 4  # linked, and not by choice

_STRUCTURAL_ONE = "11"


@dataclass(frozen=True)
class Reports:
    """Of one file."""

    pairs: Rows
    states: Array  # [pair]
    two_way: Array | bool = False  # [pair], or one for all: the row stands for both directions
    bins: Bins | None = None  # if the pairs have time stamps
    members: Rows | None = None  # nodes that the file names apart from its pairs
    others_are_absent: bool = False  # nodes that are not among the members were absent from the file's wave
    declared: Rows | None = None  # all the nodes of a matrix or a graph file, in its order
    attributes: Table | None = None  # of those: the id, then the rest
    end_names: tuple[str, str] = ("", "")  # what a file of two modes calls its sources and its targets, if anything


def read_states(table: Table, index: int, file: Edges, tally: Tally) -> Array:
    """The state that each cell of a link column reports."""
    # A structural code is never taken for an amount. It is a link if the rule lists it among its `values`, or if the
    # rule lists none and it is RSiena's structural one.
    not_answers = file.missing if file.link.values else file.missing + file.structural
    answers = read_answers(table, index, file.link, not_answers, tally)
    states = np.where(np.isnan(answers), MISSING, answers).astype(np.int8)  # the answers 0 and 1 are NO_LINK and LINK
    is_structural = listed_cells(table, index, file.structural)
    states[is_structural] = np.where(states[is_structural] == LINK, STRUCTURAL_LINK, STRUCTURAL)
    if file.link.values is None and _STRUCTURAL_ONE in file.structural:
        states[listed_cells(table, index, [_STRUCTURAL_ONE])] = STRUCTURAL_LINK
    return states


def rule_in_words(name: str, file: Edges) -> str:
    """What counts as a link, for a file's account. `name` is what the rule is applied to."""
    rule = file.link
    if rule.values is not None:
        words = f"a link where {name} is {listing(rule.values)}"
    elif rule.threshold is not None:
        words = f"a link where {name} is at least {rule.threshold:g}"
    else:
        words = f"a link unless {name} is 0, no or missing"
    if rule.values is None and _STRUCTURAL_ONE in file.structural:
        words += f", with {_STRUCTURAL_ONE} a link that was no choice"
    return words
