"""What needs a reader's attention. The report lists it on its first screen, by kind."""

import re
from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    """In the report's order, and with its headings."""

    NO_NUMBER = "Terms with no number"
    NOT_MIXED = "Chains that did not mix well"
    POOR_FIT = "Poor fit"
    DROPPED = "Dropped data"
    GUESS = "Guesses and doubts about files"
    ONLY_A_RANGE = "Terms with only a range"
    OTHER = "Other warnings"
    LAYOUT = "Layout of tables"


@dataclass(frozen=True)
class Concern:
    kind: Kind
    text: str


# A stored warning is only a sentence, so its wording tells its kind. One that is misfiled is still shown.
_WORDING = {
    Kind.NOT_MIXED: re.compile(r"R-hat|[Dd]raw more"),
    Kind.POOR_FIT: re.compile(r"untrustworthy|Add the term `reciprocity`"),
    Kind.DROPPED: re.compile(r"left out|dropped"),
}


def concern_of(warning: str, otherwise: Kind = Kind.OTHER) -> Concern:
    for kind, wording in _WORDING.items():
        if wording.search(warning):
            return Concern(kind, warning)
    return Concern(otherwise, warning)
