"""One analysis, fitted for each value of its `by` column. A pair is in a fit if both its ends have that value."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, SettingError, counted
from netform.base.storage import Files
from netform.base.streams import stream
from netform.models import dispatch
from netform.models.fitting.clusters import clustering_of
from netform.models.fitting.estimates import no_estimates
from netform.models.fitting.results import Context
from netform.models.settings import Clusterable, Selective
from netform.models.terms.subsample import Subsample, as_text
from netform.networks.panel import Panel

_MOST_VALUES = 1000  # our own limit; with more, the column is probably a measurement
_IN_ONE_CLUSTER = "A value that lies within one cluster has the model's own standard errors."


@dataclass(frozen=True)
class _Agents:
    """Those that `where` selects."""

    groups_by_value: dict[str, list[str]]  # in the values' order
    without_a_value: int


@dataclass(frozen=True)
class FitsByValue:
    table: pd.DataFrame
    summary: dict[str, object]

    def files(self) -> Files:
        return {"by.parquet": self.table, "by.json": self.summary}


def fits_by_value(analysis: Selective, context: Context, seed: int, name: str) -> FitsByValue:
    """A value that allows no fit is a finding, and stops nothing."""
    panel = dispatch.prepared(analysis, context).panel
    agents = _agents_of(analysis, panel)
    frames = {}
    reports = {}
    failures = {}
    for value, groups in agents.groups_by_value.items():
        own, notes = _settings_for(analysis.at_value(value), groups, panel)
        own_context = Context(_only_groups(context.panel, groups), stream(seed, "by", name, value), context.threads)
        try:
            fit = dispatch.estimate_with_chains(own, own_context, partial(stream, seed, "by", name, value))
        except SettingError:
            raise
        except NetformError as error:
            failures[value] = error
            reports[value] = {"model": analysis.model, "sample": {}, "warnings": []}
            continue
        frames[value] = fit.estimates.frame()
        reports[value] = replace(fit, notes=[*fit.notes, *notes]).report(analysis.model)
    if not frames:
        raise next(iter(failures.values()))

    terms = next(iter(frames.values()))["term"].tolist()
    frames |= {value: no_estimates(terms, str(error).rstrip(".")).frame() for value, error in failures.items()}
    table = pd.concat({value: frames[value] for value in reports}, names=["by", None]).reset_index("by")
    summary: dict[str, object] = {"by": analysis.by, "agents_without_a_value": agents.without_a_value, "fits": reports}
    return FitsByValue(table.reset_index(drop=True), summary)


def _agents_of(analysis: Selective, panel: Panel) -> _Agents:
    assert analysis.by
    subsample = Subsample(panel, analysis.conditions)
    by_wave = []
    for period in analysis.periods_in(panel.catalogue):
        is_there = np.zeros(len(panel.nodes), bool)
        for network in panel.networks(period):
            is_there[panel.groups[network.group]] = network.present
        column = panel.node_column(analysis.by, period)
        is_there &= ~subsample.of_the_other_mode(panel.catalogue.mode_of(analysis.by))  # those are in every fit
        by_wave.append(panel.nodes[["group", "node"]].assign(value=column)[subsample.agents(period) & is_there])
    agents = pd.concat(by_wave).drop_duplicates()
    if panel.catalogue.node_or_role(analysis.by) not in ("group", "wave"):  # those two have their order already
        numerals = pd.to_numeric(agents["value"], errors="coerce")
        agents = agents.assign(numerals=numerals).sort_values(["numerals", "value"], kind="stable")

    groups = agents.groupby(as_text(agents["value"]).to_numpy(), sort=False)["group"].unique()
    if not 1 <= len(groups) <= _MOST_VALUES:
        problem = f"{analysis.by!r} has {counted(len(groups), 'value')} here, and 1 to {_MOST_VALUES:,} can be fitted."
        raise SettingError(("by",), f"{problem} For a measurement, `define` its quantile_group().")
    return _Agents({str(value): list(own) for value, own in groups.items()}, int(agents["value"].isna().sum()))


def _settings_for(analysis: Selective, groups: list[str], panel: Panel) -> tuple[Selective, list[str]]:
    """And what the table must say of them."""
    if not (isinstance(analysis, Clusterable) and analysis.cluster) or analysis.needs_clusters:
        return analysis, []
    clustering = clustering_of(panel, analysis.cluster)
    assert clustering
    if len({clustering.of_group[group] for group in groups}) > 1:
        return analysis, []
    return analysis.model_copy(update={"cluster": None}), [_IN_ONE_CLUSTER]


def _only_groups(panel: Panel, groups: list[str]) -> Panel:
    """The others stay among the nodes, so that categories keep the pooled fit's base, but have no networks."""

    def among(surveys: pd.DataFrame) -> pd.DataFrame:
        return surveys[surveys["group"].isin(groups)]

    layers = {name: replace(layer, surveys=among(layer.surveys)) for name, layer in panel.layers.items()}
    return replace(panel, surveys=among(panel.surveys), layers=layers)
