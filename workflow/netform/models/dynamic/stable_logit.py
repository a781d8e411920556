"""The stable-neighborhood logit: D_ij2 on (D_ij3 − D_ij0, R_ij1 − R_ij0) among stable dyads, without a constant."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from netform.errors import NetformError
from netform.models.dynamic.settings import TERMS, Dynamic, StableNeighborhoodLogit
from netform.models.dynamic.stable_dyads import stable_dyads
from netform.models.newton import expit, logit_sums, maximise
from netform.models.results import Context, Estimates, Fit, no_estimates
from netform.network import Array, Network
from netform.panel import Panel
from netform.storage import Files

_FEW = 30


def windows(panel: Panel, length: int) -> Iterator[list[Network]]:
    """Every run of consecutive waves in which a group was observed."""
    panel.require_ordered_waves()
    for group, periods in panel.periods.items():
        window: list[Network] = []
        for period, previous in zip(periods, [None, *periods], strict=False):
            window = [*(window[1 - length :] if previous == period - 1 else ()), panel.network(group, period)]
            if len(window) == length:
                yield window


def extract(settings: Dynamic, context: Context) -> Files:
    panel, tables = context.panel, []
    funnel: Counter[str] = Counter()
    for window in windows(panel, 4):
        found, group = stable_dyads(window), window[0].group
        funnel.update(found.funnel)
        ends = {"source": panel.ids(group, found.pairs[:, 0]), "target": panel.ids(group, found.pairs[:, 1])}
        regressors = dict(zip(TERMS, found.x.T, strict=True))
        tables.append(
            pd.DataFrame({"group": group, "first_wave": window[0].wave, **ends, "outcome": found.outcome, **regressors})
        )
    if not tables:
        raise NetformError(
            f"{settings.model} needs a group observed in four consecutive waves, and the dataset has "
            f"{len(panel.waves)} in all. With two or three, "
            "use tetrad_logit with the terms lag(link) and lag(shared_friends)."
        )
    table = pd.concat(tables, ignore_index=True)
    table.insert(4, "dyad", table.groupby(["group", "source", "target"], sort=False).ngroup())
    pooled = max(Counter(window[0].group for window in windows(panel, 4)).values()) > 1
    return {
        "stable_dyads.parquet": table,
        "extract.json": {"windows": len(tables), "overlapping": pooled, "funnel": funnel},
    }


def signed(x: Array, outcome: Array) -> Array:
    return x * (2.0 * outcome[:, None] - 1)


def stable_logit(x: Array, outcome: Array, clusters: Array | None = None) -> Estimates:
    """Within a window, stable dyads are independent.

    Windows overlap, so with several, `clusters` names each row's dyad.
    """
    if len(x) == 0:
        return no_estimates(TERMS, "the panel has no stable dyad")
    rows = signed(x, outcome)
    patterns, counts = np.unique(rows[:, 0] + 1j * rows[:, 1], return_counts=True)
    optimum = maximise(
        partial(logit_sums, np.column_stack([patterns.real, patterns.imag]), counts), np.zeros(2), len(x)
    )
    covariance = optimum.inverse_information
    if clusters is not None:
        scores = np.array([np.bincount(clusters, column) for column in rows.T * expit(-rows @ optimum.beta)])
        covariance = optimum.sandwich(scores @ scores.T)
    estimates = optimum.estimates(TERMS, covariance, "its regressor is zero for every stable dyad")
    return replace(estimates, columns={"informative": (x != 0).sum(axis=0)})


def estimate(settings: StableNeighborhoodLogit, context: Context) -> Fit:
    table, facts = context.extract["stable_dyads.parquet"], context.extract["extract.json"]
    x, clusters = table[list(TERMS)].to_numpy(), table["dyad"].to_numpy() if facts["overlapping"] else None
    informative = dict(zip(TERMS, (x != 0).sum(axis=0).tolist(), strict=True))
    sample = {
        "windows": facts["windows"],
        "links_changed": facts["funnel"]["links_changed"],
        "stable_dyads": len(table),
        "with_a_nonzero_regressor": int(x.any(axis=1).sum()),
        **{f"informative_on_{term}": count for term, count in informative.items()},
    }
    dropped = {f"stable_dyads_{key}": facts["funnel"][key] for key in ("with_an_absent_end", "with_unobserved_links")}
    warnings = [
        f"Only {count} of the stable dyads bear on {term.replace('_', ' ')}, so its interval is a rough guide."
        for term, count in informative.items()
        if 0 < count < _FEW
    ]
    if lost := dropped["stable_dyads_with_unobserved_links"]:
        warnings.append(f"{lost:,} dyads look stable but rest on unobserved links, and are left out.")
    report = {"dropped": dropped, "standard_errors": "inverse information" if clusters is None else "clustered by dyad"}
    return Fit(stable_logit(x, table["outcome"].to_numpy(), clusters), sample, report, warnings)
