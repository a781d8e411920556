"""stable_dyads.parquet: a panel's stable dyads, over all its groups and all windows of four waves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError, counted
from netform.models.dynamic.settings import TERMS, OfChanges
from netform.models.dynamic.stable.illustration import Illustration, illustration_of
from netform.models.dynamic.stable.specification import Narrowed, Specification
from netform.models.dynamic.stable.stable_dyads import WINDOW, Funnel, StableDyads, stable_dyads
from netform.models.fitting.results import Extract
from netform.networks.network import Network
from netform.networks.panel import Panel

_FEW_DYADS = 30  # a rule of thumb for when a normal approximation is in doubt


@dataclass(frozen=True)
class WindowCounts:
    """extract.json"""

    windows: int
    overlapping: bool  # whether some group has several, so that a dyad can have several rows
    funnel: Funnel


@dataclass(frozen=True)
class StableSizes:
    windows: int
    links_changed: int
    stable_dyads: int
    with_a_nonzero_regressor: int
    informative_on_state_dependence: int
    informative_on_transitivity: int
    agents: int | None = None  # in those stable dyads, if the analysis selects its sample


@dataclass(frozen=True)
class StableDropped:
    stable_dyads_with_an_absent_end: int
    stable_dyads_with_unobserved_links: int
    stable_dyads_not_selected: int | None = None
    stable_dyads_with_a_missing_condition: int | None = None  # among those
    stable_dyads_with_a_missing_trait: int | None = None


@dataclass(frozen=True)
class StableSample:
    table: pd.DataFrame  # a row for each window in which a dyad is stable; `dyad` numbers the dyads across windows
    counts: WindowCounts
    illustration: Illustration
    terms: list[str]
    dropped: StableDropped
    base_levels: dict[str, str]  # of the categories among the traits

    @property
    def x(self) -> Array:
        return self.table[self.terms].to_numpy()

    @property
    def outcome(self) -> Array:
        return self.table["outcome"].to_numpy()

    def extract(self) -> Extract:
        return Extract("stable_dyads", lambda: self.table, self.counts, self.illustration)

    def sizes(self) -> StableSizes:
        """A dyad bears on a coefficient only if its regressor is not zero."""
        on_state_dependence, on_transitivity = np.count_nonzero(self.x[:, :2], axis=0).tolist()
        agents = None
        if self.dropped.stable_dyads_not_selected is not None:
            ends = self.table.melt(id_vars="group", value_vars=["source", "target"])
            agents = len(ends[["group", "value"]].drop_duplicates())
        return StableSizes(
            windows=self.counts.windows,
            links_changed=self.counts.funnel.links_changed,
            stable_dyads=len(self.table),
            with_a_nonzero_regressor=int(self.x.any(axis=1).sum()),
            informative_on_state_dependence=on_state_dependence,
            informative_on_transitivity=on_transitivity,
            agents=agents,
        )

    def notes(self) -> list[str]:
        if self.dropped.stable_dyads_not_selected is None:
            return []
        return ["Windows and links changed are counted before the sample is selected."]

    def warnings(self) -> list[str]:
        warnings = []
        for term, count in zip(self.terms, np.count_nonzero(self.x, axis=0), strict=True):
            if 0 < count < _FEW_DYADS:
                bear = "bears" if count == 1 else "bear"
                name = term.replace("_", " ") if term in TERMS else term
                warnings.append(f"Only {count} of the stable dyads {bear} on {name}, so the data say little about it.")
        if lost := self.counts.funnel.with_unobserved_links:
            warnings.append(f"{lost:,} dyads look stable but rest on unobserved links, and are left out.")
        if lost := self.dropped.stable_dyads_with_a_missing_condition or 0:
            warnings.append(
                f"The condition is missing for {counted(lost, 'stable dyad')}, left out with those that fail it."
            )
        if lost := self.dropped.stable_dyads_with_a_missing_trait or 0:
            warnings.append(f"A trait in `interact` is missing for {counted(lost, 'stable dyad')}, which are left out.")
        return warnings


def stable_sample(panel: Panel, settings: OfChanges, interact: Sequence[str] = ()) -> StableSample:
    specification = Specification(panel, settings.conditions, interact)
    specification.subsample.require_an_agent(range(len(panel.waves)))
    by_window = []
    tables = []
    funnels = []
    groups = []
    to_draw = None  # the window with the most regressors that are not zero
    most_nonzero = -1
    for window in panel.windows(WINDOW):
        by_window.append(specification.narrowed(window, stable_dyads(window)))
        found = by_window[-1].found
        tables.append(_rows(panel, window[0], found, specification.terms))
        funnels.append(found.funnel)
        groups.append(window[0].group)
        if np.count_nonzero(found.x) > most_nonzero:
            most_nonzero = int(np.count_nonzero(found.x))
            to_draw = (window, found.pairs, found.x)
    if to_draw is None:
        raise NetformError(
            f"{settings.model} needs a group observed in four consecutive waves, and the dataset has "
            f"{len(panel.waves)} in all. With two or three, use tetrad_logit with the terms lag(link) and "
            "lag(shared_friends)."
        )
    table = pd.concat(tables, ignore_index=True)
    dyad_numbers = table.groupby(["group", "source", "target"], sort=False).ngroup()
    table.insert(list(table).index("outcome"), "dyad", dyad_numbers)
    counts = WindowCounts(windows=len(groups), overlapping=len(set(groups)) < len(groups), funnel=_total(funnels))
    dropped = _dropped(counts.funnel, by_window, specification)
    return StableSample(
        table, counts, illustration_of(*to_draw), specification.terms, dropped, specification.traits.base_levels
    )


def _dropped(funnel: Funnel, by_window: list[Narrowed], specification: Specification) -> StableDropped:
    dropped = StableDropped(funnel.with_an_absent_end, funnel.with_unobserved_links)
    if specification.subsample.selects:
        dropped = replace(
            dropped,
            stable_dyads_not_selected=sum(each.not_selected for each in by_window),
            stable_dyads_with_a_missing_condition=sum(each.with_a_missing_condition for each in by_window),
        )
    if specification.traits.names:
        dropped = replace(
            dropped, stable_dyads_with_a_missing_trait=sum(each.with_a_missing_trait for each in by_window)
        )
    return dropped


def _rows(panel: Panel, first_wave: Network, found: StableDyads, terms: list[str]) -> pd.DataFrame:
    group = first_wave.group
    return pd.DataFrame(
        {
            "group": group,
            "first_wave": first_wave.wave,
            "source": panel.ids(group, found.pairs[:, 0]),
            "target": panel.ids(group, found.pairs[:, 1]),
            "outcome": found.outcome,
            **dict(zip(terms, found.x.T, strict=True)),
        }
    )


def _total(funnels: Sequence[Funnel]) -> Funnel:
    return Funnel(
        links_changed=sum(funnel.links_changed for funnel in funnels),
        stable_as_recorded=sum(funnel.stable_as_recorded for funnel in funnels),
        with_an_absent_end=sum(funnel.with_an_absent_end for funnel in funnels),
        with_unobserved_links=sum(funnel.with_unobserved_links for funnel in funnels),
    )
