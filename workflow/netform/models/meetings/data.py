"""From a panel to the game, and the number of rounds."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.limits import require_memory
from netform.models.meetings.game import DIRECT, INDIRECT, LINKED, MUTUAL, POPULARITY, UNLINKED, Game, Groups
from netform.models.meetings.settings import MAX_ROUNDS, Meetings, RoundsPrior, meeting_term
from netform.models.terms.dyads import LINK, UNOBSERVED, dense
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import sample_of
from netform.networks.network import observed_in_both
from netform.networks.panel import Panel

_ROWS = {
    **{"always": (UNLINKED, LINKED), "unlinked": (UNLINKED,), "linked": (LINKED,)},
    **{"direct": (DIRECT,), "mutual": (MUTUAL,), "indirect": (INDIRECT,), "popularity": (POPULARITY,)},
}


def game_of(
    settings: Meetings, columns: dict[str, list[str]], networks: list[tuple[Array, Array, Array, Array]]
) -> Game:
    """`columns` has the regressors that each term expands to, and each network is (w[term, i, j], active, before,
    after).
    """
    names = ["intercept", *(name for expanded in columns.values() for name in expanded)]
    terms, loadings = [], []
    for when, covariate in map(meeting_term, settings.meeting):
        for name in columns[covariate] if covariate else ["intercept"]:
            terms.append("meeting:" + (name if when == "always" else f"{when}({name})" if covariate else when))
            loadings.append((names.index(name), _ROWS[when]))
    for part, texts in settings.utility_parts().items():
        rows = _ROWS[part] + (POPULARITY,) * (part == "indirect" and settings.popularity is None)
        for name in ["intercept", *(name for text in texts for name in columns[text])]:
            terms.append(f"{part}:{name}")
            loadings.append((names.index(name), rows))
    sizes = np.array([len(active) for _, active, _, _ in networks])
    active, before, after = (np.concatenate([network[at].ravel() for network in networks]) for at in (1, 2, 3))
    w = np.concatenate(
        [w.reshape(len(names) - 1, size * size) for (w, *_), size in zip(networks, sizes, strict=True)], axis=1
    )
    groups, covariates = Groups(sizes, np.append(0, np.cumsum(sizes**2)), active), np.vstack([active, w * active])
    return Game(
        groups, covariates, terms, loadings, (before & active).astype(np.uint8), (after & active).astype(np.uint8)
    )


@dataclass(frozen=True)
class Classes:
    game: Game
    regressors: Regressors
    periods: tuple[int, int]
    members: dict[str, Array]  # each group's nodes that are used
    dropped: dict[str, int]


def classes_of(settings: Meetings, panel: Panel, like: Regressors | None = None) -> Classes:
    """Covariates are the first wave's. An agent is used if it responded in both waves and has its covariates."""
    if settings.waves is None:
        panel.require_ordered_waves()
        if len(panel.waves) != 2:
            raise NetformError(
                f"meetings compares two waves, and the dataset has {len(panel.waves)}. Name them in `waves`."
            )
    first, second = (0, 1) if settings.waves is None else map(panel.period, settings.waves)
    if first == second:
        raise NetformError("`waves` must name two different waves.")
    regressors, networks, members = Regressors(panel, settings.covariates(), first, like), [], {}
    dropped = dict.fromkeys(
        ("groups", "agents_in_one_wave_only", "nonrespondents", "agents_without_covariates", "unobserved_pairs"), 0
    )
    for group, periods in panel.periods.items():
        if first not in periods or second not in periods:
            dropped["groups"] += first in periods or second in periods
            continue
        before, after = panel.network(group, first), panel.network(group, second)
        sample = sample_of(both := observed_in_both(before, after), regressors.columns(group))
        sample = sample.select(np.flatnonzero(sample.dyads.sends & sample.dyads.receives))
        require_memory(
            400.0 * sample.size**2 * len(panel.groups),
            f"meetings in groups of {sample.size:,}",
            "It is for small groups.",
        )
        w, states = dense(sample.dyads)
        dropped["agents_in_one_wave_only"] += int((before.present != after.present).sum())
        dropped["nonrespondents"] += len(both.nonrespondents)
        dropped["agents_without_covariates"] += int(both.responded.sum()) - sample.size
        dropped["unobserved_pairs"] += int((states == UNOBSERVED).sum()) - sample.size
        if (states == UNOBSERVED).all():
            dropped["groups"] += 1
            continue
        later = after.adjacency()[sample.nodes][:, sample.nodes].toarray() > 0
        networks.append((w.transpose(1, 0, 2), states != UNOBSERVED, states == LINK, later))
        members[group] = sample.nodes
    if not networks:
        raise NetformError("no group has two agents who responded in both waves.")
    return Classes(game_of(settings, regressors.expansions, networks), regressors, (first, second), members, dropped)


def rounds_of(settings: Meetings, game: Game) -> tuple[range, dict[str, Any]]:
    """The numbers of rounds that the prior allows, and the paper's estimate with the networks that break its bound."""
    fewest, sizes, stated = max(int(game.changes().max()), 1), game.groups.sizes, settings.rounds
    if isinstance(stated, RoundsPrior):
        low = max(stated.minimum, fewest)
        allowed = range(low, (stated.maximum or min(4 * low, MAX_ROUNDS)) + 1)
    else:
        allowed = range(count := fewest if stated == "estimate" else stated, count + 1)
    if not allowed or allowed[-1] < fewest:
        raise NetformError(
            f"one network has {fewest:,} changed links, and a round changes at most one. Allow that many `rounds`."
        )
    return allowed, {
        "rounds_allowed": [allowed[0], allowed[-1]],
        "most_changed_links": fewest,
        "networks_with_fewer_pairs_than_that": int((sizes * (sizes - 1) < fewest).sum()),
    }
