"""What a column's name says of its contents."""

import re
from typing import Literal

from netform.base.settings import fold

Role = Literal["wave", "group", "time", "link", "amount", "serial", "trait"]

# These settle the ends whatever else a file holds.
_USUAL_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("ego", "alter"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("caller", "callee"),
    ("src", "dst"),
    ("origin", "destination"),
    ("node1", "node2"),
    ("id1", "id2"),
]
# As words within a name, these only suggest them.
_SIDES = [
    *_USUAL_ENDS,
    ("exporter", "importer"),
    ("reporter", "partner"),
    ("lender", "borrower"),
    ("buyer", "seller"),
    ("supplier", "customer"),
    ("payer", "payee"),
    ("giver", "receiver"),
    ("follower", "followee"),
    ("citing", "cited"),
    ("nominator", "nominee"),
    ("respondent", "nominee"),
    ("head", "tail"),
    ("orig", "dest"),
]
_TWIN_MARKS = [("1", "2"), ("0", "1"), ("i", "j"), ("a", "b"), ("o", "d"), ("x", "y"), ("u", "v")]
_RELATIVES = (
    "friend alter nominee nomination nom choice pick partner neighbor neighbour contact peer other counterparty mate "
    "classmate colleague parent child advisor adviser advice f q"
)

_NODES = "node vertex agent hh hhid household country v x n p var"

_WORDS_OF_ROLE: dict[Role, str] = {
    "wave": "wave year yr period round survey semester term quarter month week phase",
    "group": "group village vill school class classroom network community cluster site team cohort session",
    "time": "time timestamp date datetime ts t day hour start end",
    "link": "link links linked tie edge weight value",
    "amount": "count counts n freq frequency strength amount flow volume duration rank rating score sign w wt total",
    "serial": "index key row rowid unnamed obs",
    "trait": "age sex gender female male grade distance dist km lat lon latitude longitude same kin kinship color",
}
_FILLERS = {"id", "ids", "no", "nr", "num", "number", "code", "name"}
_KINDS = {
    "person": "author inventor director actor member person people individual user student pupil worker employee "
    "patient legislator scientist researcher woman",
    "work": "paper article publication patent book movie film bill song doi",
    "gathering": "event meeting board committee club course project organisation organization group",
    "firm": "firm company employer hospital plant",
    "bank": "bank fund investor",
    "product": "product item good asset stock",
}


def words(name: str) -> list[str]:
    """'FromNode_id2' has the words from, node, id and 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+|\d+", fold(spaced))


def usual_ends(names: list[str]) -> tuple[int, int] | None:
    """The places of the first usual pair of names, if the columns have one."""
    folded = [fold(name.lstrip("#")) for name in names]
    for source, target in _USUAL_ENDS:
        # Beside an id3, id1 and id2 are not a pair.
        has_third = target.endswith("2") and target.removesuffix("2") + "3" in folded
        if source in folded and target in folded and not has_third:
            return folded.index(source), folded.index(target)
    return None


def are_sides(first: str, second: str) -> bool:
    """As exporter and importer are, or source_id and target_id."""
    return _differ_by(first, second, _SIDES)


def are_twins(first: str, second: str) -> bool:
    """As hh1 and hh2 are, or land_i and land_j."""
    return _differ_by(first, second, _TWIN_MARKS)


def with_a_twin(header: list[str]) -> set[str]:
    """The names that have one, as village_i has in village_j. Such columns are traits of the two ends."""
    word_sets = {name: frozenset(words(name)) for name in header if not name.isdecimal()}
    every_set = set(word_sets.values())
    found = set()
    for name, own in word_sets.items():
        for marks in _TWIN_MARKS:
            is_marked = len(own.intersection(marks)) == 1
            if is_marked and own.symmetric_difference(marks) in every_set:
                found.add(name)
    return found


def _differ_by(first: str, second: str, pairs: list[tuple[str, str]]) -> bool:
    of_first = set(words(first))
    of_second = set(words(second))
    only_first = of_first - of_second
    only_second = of_second - of_first
    return any((only_first, only_second) in (({one}, {other}), ({other}, {one})) for one, other in pairs)


def stem(name: str) -> str | None:
    """What friend1 and friend2 have in common, or friend_1_id and friend_2_id. None unless it is a numbered word."""
    found = re.fullmatch(r"(?P<before>.*\D)\d+(?P<after>\D*)", fold(name))
    if found is None:
        return None
    return f"{found['before']}#{found['after']}"


def role_of(name: str) -> Role | None:
    """The role that the name's last telling word suggests: survey_year and village_id have one, and friend_id none."""
    telling = [word for word in words(name) if word not in _FILLERS and not word.isdecimal()]
    if not telling:
        return None
    if telling == ["edge"] and len(words(name)) > 1:  # as in edge_id
        return "serial"
    for role, usual_words in _WORDS_OF_ROLE.items():
        if telling[-1] in usual_words.split():
            return role
    return None


def has_role_alone(name: str, role: Role) -> bool:
    """The name says nothing but the role: school_id does for a group, but friend_school and birth_year do not."""
    telling = [word for word in words(name) if word not in _FILLERS]
    return bool(telling) and all(word in _WORDS_OF_ROLE[role].split() for word in telling)


def is_start_or_end(name: str) -> bool:
    """Of a spell or of an interview, and so no wave."""
    return not {"start", "end"}.isdisjoint(words(name))


def is_an_id(name: str) -> bool:
    """As Id and loan_no are."""
    return not _FILLERS.isdisjoint(words(name)[-1:])


def name_two_kinds(first: str, second: str) -> bool:
    """As author_id and paper_id do."""
    kinds = {_kind_of(first), _kind_of(second)}
    return len(kinds) == 2 and None not in kinds


def is_a_relative(name: str) -> bool:
    """As friend1 is: someone whom another names."""
    return any(word.removesuffix("s") in _RELATIVES.split() for word in words(name))


def is_a_node(name: str) -> bool:
    """As hh1 and node2 are: either end of a link, and not someone whom another names."""
    telling = [word for word in words(name) if not word.isdecimal()]
    return all(word in _NODES.split() or word in _FILLERS or _kind_of(word) for word in telling)


def may_name_two_kinds(first: str, second: str) -> bool:
    """Neither says that it is one side of a relation, as 'friend' and 'source' do."""
    sides = {word for pair in _SIDES for word in pair}
    has_a_relative = is_a_relative(first) or is_a_relative(second) or not sides.isdisjoint(words(first) + words(second))
    are_names = all(set(words(name)) - _FILLERS and not name.isdecimal() for name in (first, second))
    return are_names and not has_a_relative and not are_twins(first, second)


def _kind_of(name: str) -> str | None:
    telling = [word for word in words(name) if word not in _FILLERS]
    if len(telling) != 1:
        return None
    word = telling[0]
    for kind, nouns in _KINDS.items():
        if any(word in (noun, f"{noun}s", f"{noun}id") for noun in nouns.split()):
            return kind
    return None
