"""The names in a panel, and what kind of values each has. A config can be checked against it without the data."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from netform.base.errors import NetformError, suggestion
from netform.base.settings import fold
from netform.expressions.kinds import Kind

ID_COLUMNS = ("group", "wave", "node", "source", "target", "responded")
OWN_EDGES = "edges"  # the name of a dataset's own links, when one of its layers is the outcome
MODE = "mode"  # the node column that says, in a dataset with two modes, which of these each node is:
MODES = ("source", "target")
ONLY_GROUP = "all"  # in a dataset without groups


def stored_name(column: str) -> str:
    """Users' columns keep their names, unless the panel needs that name itself."""
    return f"{column}_" if column.rstrip("_") in ID_COLUMNS else column


def spelling_of(name: str, columns: Iterable[str]) -> str | None:
    """The column of this name, or else the only one that differs from it just in case and spaces."""
    columns = list(columns)
    if stored_name(name) in columns:
        return stored_name(name)
    alike = [column for column in columns if fold(column) == fold(name)]
    return alike[0] if len(alike) == 1 else None


def hint_for_column(name: str, columns: Collection[str]) -> str:
    """In an expression, where `head-female` is a subtraction."""
    for column in columns:
        if re.match(rf"{re.escape(name)}[-+*/%<>]", column):
            return f"For the column {column!r}, write it in backticks."
    return suggestion(name, columns)


def period_of(wave: str | None, waves: Sequence[int | float | str]) -> int:
    """The position of a wave that the config names; it may be left out when there is only one."""
    if wave is None:
        if len(waves) > 1:
            raise NetformError(f"the dataset has {len(waves)} waves; set `wave`. {suggestion('', waves)}")
        return 0
    for period, label in enumerate(waves):
        if wave == str(label) or _as_number(wave) == label:
            return period
    raise NetformError(f"the dataset has no wave {wave!r}. {suggestion(wave, waves)}")


def _as_number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


@dataclass(frozen=True)
class Catalogue:
    """It is `catalogue` in panel.json."""

    nodes: dict[str, Kind]  # the attributes
    dyads: dict[str, Kind]
    layers: list[str]
    groups: Kind
    ids: Kind
    waves: list[int | float | str]
    directed: bool
    roles: dict[
        str, str
    ]  # by its name in the raw files: a column that has become the `group`, `node` or `wave`; or a mode
    outcome: str | None = None  # the layer that stands in the place of the edges
    two_mode: bool = False  # its links are then arcs, from a source to a target
    only_of: dict[str, str] = field(default_factory=dict)  # by an attribute that one mode lacks: the other mode
    is_projected: bool = False  # from two modes

    def with_outcome(self, name: str) -> "Catalogue":
        if name not in self.layers:
            raise NetformError(f"no layer {name!r}. {suggestion(name, self.layers)}")
        return replace(self, layers=[*(layer for layer in self.layers if layer != name), OWN_EDGES], outcome=name)

    def node_or_role(self, name: str) -> str:
        """The panel's name for an attribute; or else `group`, `node` or `wave`."""
        if name == "group" and self.groups.levels != [ONLY_GROUP]:
            return name  # the user's own column of that name is `group_`
        if attribute := spelling_of(name, self.nodes):
            return attribute
        if role := self.role_of(name):
            return role
        if spelling_of(name, [*self.dyads, *self.layers]):
            raise NetformError(f"{name!r} describes pairs, and not agents. To select pairs, use `where_pairs`.")
        raise NetformError(f"no node column {name!r}. {hint_for_column(name, [*self.nodes, 'group', *self.roles])}")

    def role_of(self, name: str) -> str | None:
        roles = {fold(column): "node" if role in MODES else role for column, role in self.roles.items()}
        roles |= {role: role for role in ("group", "node", "wave")}
        return roles.get(fold(name))

    def mode_of(self, name: str) -> str | None:
        """The one mode that has this node column, or calls its ids so. None if both do, or if there is only one."""
        spelling = self.node_or_role(name)
        if spelling != "node":
            return self.only_of.get(spelling)
        return next((role for column, role in self.roles.items() if role in MODES and fold(column) == fold(name)), None)

    def as_in_the_files(self, name: str) -> str:
        """For `group`, `node` or `wave`, the raw files' own name, if they have one. Any other name stays."""
        return next((column for column, role in self.roles.items() if role == name), name)

    @property
    def kind_of_waves(self) -> Kind:
        are_numerals = not any(isinstance(wave, str) for wave in self.waves)
        return Kind(is_text=True, levels=[str(wave) for wave in self.waves], are_numerals=are_numerals)

    def kind_of_node_column(self, name: str) -> Kind:
        kinds = self.nodes | {"group": self.groups, "node": self.ids, "wave": self.kind_of_waves}
        return kinds[self.node_or_role(name)]
