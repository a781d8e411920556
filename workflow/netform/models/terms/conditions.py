"""The keys that select an analysis's sample, and the counts of what they leave out. `subsample` applies them."""

from dataclasses import dataclass

from netform.base.errors import counted


@dataclass(frozen=True)
class Conditions:
    """An analysis's keys that select its sample. `value` is that of `by`, in one of the fits by value."""

    where: str | None = None
    where_pairs: str | None = None
    by: str | None = None
    value: str | None = None
    most_pairs_visited: int | None = None  # in one network, by a condition that has to visit them all


@dataclass(frozen=True)
class NotSelected:
    """These join `dropped` in fit.json. With several waves, an agent or a dyad counts once in each."""

    agents_not_selected: int | None = None
    agents_with_a_missing_condition: int | None = None  # among those
    dyads_of_agents_not_selected: int | None = None
    dyads_not_selected: int | None = None  # by `where_pairs`
    dyads_with_a_missing_condition: int | None = None  # among those

    @property
    def dyads(self) -> int:
        return (self.dyads_of_agents_not_selected or 0) + (self.dyads_not_selected or 0)

    def warnings(self) -> list[str]:
        warnings = []
        if self.agents_with_a_missing_condition:
            agents = counted(self.agents_with_a_missing_condition, "agent")
            warnings.append(f"The condition on agents is missing for {agents}, left out with those who fail it.")
        if self.dyads_with_a_missing_condition:
            dyads = counted(self.dyads_with_a_missing_condition, "dyad")
            warnings.append(f"The condition on pairs is missing for {dyads}, left out with those that fail it.")
        return warnings
