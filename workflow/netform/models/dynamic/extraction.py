"""The table of a panel's stable dyads over all four-wave windows."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from netform.base.errors import NetformError
from netform.base.storage import Files
from netform.models.dynamic.settings import TERMS, Dynamic
from netform.models.dynamic.stable_dyads import stable_dyads
from netform.models.fitting.results import Context
from netform.networks.network import Array, Network

_FEW = 30
_DRAWN_AGENTS = 200


def extract(settings: Dynamic, context: Context) -> Files:
    panel, tables, best = context.panel, [], None
    funnel, windows_by_group = Counter[str](), Counter[str]()
    for window in panel.windows(4):
        found, group = stable_dyads(window), window[0].group
        funnel.update(found.funnel)
        windows_by_group[group] += 1
        ends = {"source": panel.ids(group, found.pairs[:, 0]), "target": panel.ids(group, found.pairs[:, 1])}
        values = {"outcome": found.outcome, **dict(zip(TERMS, found.x.T, strict=True))}
        tables.append(pd.DataFrame({"group": group, "first_wave": window[0].wave, **ends, **values}))
        if best is None or np.count_nonzero(found.x) > np.count_nonzero(best[1].x):
            best = window, found
    if best is None:
        raise NetformError(
            f"{settings.model} needs a group observed in four consecutive waves, and the dataset has "
            f"{len(panel.waves)} in all. With two or three, use tetrad_logit with the terms lag(link) and "
            "lag(shared_friends)."
        )
    table = pd.concat(tables, ignore_index=True)
    table.insert(4, "dyad", table.groupby(["group", "source", "target"], sort=False).ngroup())
    most_informative_first = np.argsort(-np.count_nonzero(best[1].x, axis=1), kind="stable")
    return {
        "stable_dyads.parquet": table,
        "illustration.json": _illustration(best[0], best[1].pairs[most_informative_first]),
        "extract.json": {"windows": len(tables), "overlapping": max(windows_by_group.values()) > 1, "funnel": funnel},
    }


def _illustration(window: Sequence[Network], stable: Array) -> dict[str, Any]:
    """A small part of one window to draw, without ids: a few stable dyads and the agents nearest to them."""
    size, links = window[0].size, np.concatenate([network.links for network in window])
    drawn = np.bincount(links.ravel(), minlength=size) > 0
    if drawn.sum() > _DRAWN_AGENTS:
        order = stable[:10].ravel()
        for _ in range(3):
            near = np.bincount(order, minlength=size) > 0
            order = pd.unique(np.append(order, links[near[links[:, 0]] != near[links[:, 1]]]))
        drawn = np.bincount(order[:_DRAWN_AGENTS], minlength=size) > 0
    return {
        "agents": int(drawn.sum()),
        "of": size,
        "group": window[0].group,
        "waves": [network.wave for network in window],
        "links": [network.restricted(drawn).links for network in window],
        "stable": (np.cumsum(drawn) - 1)[stable[drawn[stable].all(axis=1)]],
    }


def account(table: pd.DataFrame, facts: dict[str, Any]) -> tuple[dict[str, int], dict[str, int], list[str]]:
    """The funnel from changed links to informative dyads, what was dropped on the way, and warnings."""
    informative = {term: int((table[term] != 0).sum()) for term in TERMS}
    funnel = {
        "windows": facts["windows"],
        "links_changed": facts["funnel"]["links_changed"],
        "stable_dyads": len(table),
        "with_a_nonzero_regressor": int(table[list(TERMS)].any(axis=1).sum()),
        **{f"informative_on_{term}": count for term, count in informative.items()},
    }
    dropped = {f"stable_dyads_{key}": facts["funnel"][key] for key in ("with_an_absent_end", "with_unobserved_links")}
    warnings = [
        f"Only {count} of the stable dyads {'bears' if count == 1 else 'bear'} on {term.replace('_', ' ')}, so the "
        "data say little about it."
        for term, count in informative.items()
        if 0 < count < _FEW
    ]
    if lost := dropped["stable_dyads_with_unobserved_links"]:
        warnings.append(f"{lost:,} dyads look stable but rest on unobserved links, and are left out.")
    return funnel, dropped, warnings
