"""Replay the period between the waves: as estimated, with unbiased meetings, and in regrouped classes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.models.fitting.posterior import spread_of
from netform.models.meetings.data import Classes, classes_of
from netform.models.meetings.game import Game, meeting_rates, play, total_utility
from netform.models.meetings.settings import Meetings, Regroup
from netform.networks.panel import Panel, find_column

_STEPS = 20


def regrouped_panel(panel: Panel, classes: Classes, rule: Regroup) -> Panel:
    """Sort the agents in use by an attribute, within strata, into classes of the same sizes.

    Links last only between those who stay together. The class list is drawn up afresh. Other dyad columns keep their
    values for old classmates, and need a default for new ones.
    """
    rows = np.concatenate([panel.groups[group].start + nodes for group, nodes in classes.members.items()])
    attributes = panel.attributes(classes.periods[0]).iloc[rows]
    keys = pd.concat(
        [find_column(attributes, name, "node") for name in [*rule.within, rule.by, rule.list_order or rule.by]],
        axis=1,
        ignore_index=True,
    )
    if keys.isna().any(axis=None):
        raise NetformError("`regroup` needs its columns for every agent, and some are missing.")
    keys["stratum"] = keys.groupby(list(range(len(rule.within)))).ngroup() if rule.within else 0
    keys["group"] = panel.nodes["group"].iloc[rows]
    if (keys.groupby("group")["stratum"].nunique() > 1).any():
        raise NetformError("the columns in `within` must be the same for all of a group.")
    seats = keys.sort_values("stratum", kind="stable")["group"].to_numpy()
    moved = keys.sort_values(["stratum", len(rule.within)], kind="stable").assign(group=seats)
    groups, places = (
        pd.factorize(moved["group"])[0],
        moved.groupby("group")[len(rule.within) + 1].rank(method="first").to_numpy(),
    )
    number = np.full(len(panel.nodes), -1)
    number[moved.index] = np.arange(len(moved))

    def carried(table: pd.DataFrame) -> pd.DataFrame:
        table = table[table["wave"] == classes.periods[0]].drop(columns="wave") if "wave" in table else table
        source, target = number[table["source"]], number[table["target"]]
        together = (source >= 0) & (target >= 0) & (groups[source] == groups[target])
        return table.assign(source=source, target=target)[together].sort_values(["source", "target"], ignore_index=True)

    dyads = carried(panel.dyads)
    if rule.list_distance:
        source, target = np.nonzero((groups[:, None] == groups) & ~np.eye(len(groups), dtype=bool))
        listed = pd.DataFrame({"source": source, "target": target}).merge(dyads, "left", indicator=True)
        for name, default in panel.dyad_defaults.items():
            listed.loc[listed["_merge"] == "left_only", name] = default
        dyads = listed.drop(columns="_merge").assign(
            **{str(find_column(dyads, rule.list_distance, "dyad").name): np.abs(places[source] - places[target])}
        )
    nodes = pd.concat([moved["group"], panel.nodes["node"], attributes], axis=1).loc[moved.index].reset_index(drop=True)
    surveys = pd.DataFrame(
        [(group, period) for group in nodes["group"].unique() for period in classes.periods], columns=["group", "wave"]
    )
    edges = carried(panel.edges).assign(wave=classes.periods[0])
    return replace(
        panel,
        nodes=nodes,
        surveys=surveys,
        edges=edges,
        unobserved=panel.unobserved[:0],
        roster=panel.roster[["wave", "node", "responded"]][:0],
        dyads=dyads,
    )


def _follow(game: Game, draws: Array, unbiased: bool, seed: int) -> tuple[Array, Array]:
    """For each draw: the projection of the last network's links on the covariates, and the path of total utility."""
    rng, projection = np.random.default_rng(seed), np.linalg.pinv(game.covariates.T)
    slopes, utilities = [], np.empty((len(draws), _STEPS + 1))
    for at, draw in enumerate(draws):
        indices, links = game.indices(draw[:-1]), game.before.copy()
        rates = meeting_rates(game.groups, indices * (not unbiased))
        for step, rounds in enumerate(np.diff(np.linspace(0, draw[-1], _STEPS + 1).round(), prepend=0)):
            play(game.groups, indices, rates, links, int(rounds), rng)
            utilities[at, step] = total_utility(game.groups, indices, links)
        slopes.append(projection @ links)
    estimable = np.isclose(np.diag(projection @ game.covariates.T), 1)
    return np.where(estimable, slopes, np.nan), utilities


def counterfactuals(
    settings: Meetings, panel: Panel, classes: Classes, draws: Array, seed: int
) -> dict[str, pd.DataFrame]:
    scenarios = {"as_estimated": (classes.game, False), "unbiased_meetings": (classes.game, True)}
    if settings.regroup:
        regrouped = classes_of(settings, regrouped_panel(panel, classes, settings.regroup), classes.regressors)
        if any(regrouped.dropped.values()):
            raise NetformError(
                "`regroup`: new classmates lack a dyad covariate. Set `list_distance`, or the dyad table's `defaults`."
            )
        scenarios["regrouped"] = regrouped.game, False
    draws, projections, utility = draws[np.linspace(0, len(draws) - 1, settings.simulations).astype(int)], [], []
    for name, (game, unbiased) in scenarios.items():
        slopes, paths = _follow(game, draws, unbiased, seed)
        projections.append(
            pd.DataFrame({"scenario": name, "term": ["intercept", *classes.regressors.names], **spread_of(slopes, 0.9)})
        )
        utility.append(
            pd.DataFrame(
                {"scenario": name, "round": np.linspace(0, draws[:, -1].mean(), _STEPS + 1), **spread_of(paths, 0.9)}
            )
        )
    return {"projections": pd.concat(projections, ignore_index=True), "utility": pd.concat(utility, ignore_index=True)}
