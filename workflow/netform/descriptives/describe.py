"""All of a dataset's descriptives."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, suggestion
from netform.base.storage import Files
from netform.base.threads import in_parallel
from netform.descriptives.attributes import MOST_LEVELS, agent_summary, is_categorical, pair_summary
from netform.descriptives.distances import distances
from netform.descriptives.settings import CENSUS_LINKS, CENTRALITY_NODES, EXACT_DISTANCE_NODES, Describe
from netform.descriptives.summary import TRIADS, ratio, summarise
from netform.descriptives.tetrad_census import IDENTIFYING, identifying_share, tetrad_census
from netform.descriptives.turnover import turnover_table
from netform.networks.adjacency import neighbours, undirected_links
from netform.networks.network import Network
from netform.networks.panel import Panel, find_column

_DRAWN_WHOLE, _DRAWN_PART = 1000, 400
_COLUMNS = {
    "degrees": ["kind", "degree", "nodes"],
    "components": ["size", "components"],
    "distances": ["distance", "pairs", "share"],
    "triads": ["shape", "count", "share", "random_share"],
    "tetrads": ["shape", "count", "share", "identifying"],
}


def _chosen(setting: bool | None, by_default: bool) -> bool:
    return by_default if setting is None else setting


def _tally(values: Any) -> list[tuple[int, int]]:
    return list(zip(*np.unique(values, return_counts=True), strict=True))


def _describe_network(
    network: Network, settings: Describe, threads: int
) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """A row of the summary, and rows of each distribution."""
    summary, network = summarise(network), network.restricted(network.present)
    size, links = network.size, undirected_links(network)
    pairs, density = math.comb(size, 2), ratio(len(links), math.comb(size, 2))
    exact = _chosen(settings.exact_distances, size <= EXACT_DISTANCE_NODES)
    paths = distances(size, links, threads, None if exact else max(16, min(1000, 10_000_000 // max(size, 1))))
    census = tetrad_census(size, links) if _chosen(settings.tetrad_census, len(links) <= CENSUS_LINKS) else {}
    ends = {"out": network.links[:, 0], "in": network.links[:, 1]} if network.directed else {"all": links.ravel()}
    degrees = {kind: np.bincount(nodes, minlength=size) for kind, nodes in ends.items()}
    summary |= paths.statistics() | {
        "isolates": int((paths.component_sizes == 1).sum()),
        "distance_sources": paths.sources or size,
        "identifying_share": identifying_share(census),
    }
    if network.directed:
        summary["sd_in_degree"] = float(degrees["in"].std()) if size else math.nan
        answered = network.links[network.observed(network.links[:, ::-1]) & network.observed(network.links)]
        summary["reciprocity"] = ratio(
            2 * (len(answered) - len(undirected_links(Network(size, answered, True)))), len(answered)
        )
    return summary, {
        "degrees": [(kind, *row) for kind, values in degrees.items() for row in _tally(values)],
        "components": _tally(paths.component_sizes),
        "distances": [(step, count, count / pairs) for step, count in enumerate(paths.pairs) if step],
        "triads": [
            (
                name[7:],
                float(summary[name]),
                ratio(summary[name], math.comb(size, 3)),
                math.comb(3, k) * density**k * (1 - density) ** (3 - k),
            )
            for k, name in enumerate(TRIADS)
        ],
        "tetrads": [
            (shape, float(count), ratio(count, math.comb(size, 4)), shape in IDENTIFYING)
            for shape, count in census.items()
        ],
    }


def _centrality(panel: Panel, period: int, settings: Describe) -> pd.DataFrame:
    from netform.descriptives.centrality import katz_bonacich, social_multiplier  # scipy is slow to import

    tables = []
    for whole in panel.networks(period):
        if (network := whole.restricted(whole.present)).size:
            walks, decay = katz_bonacich(network, settings.beta, settings.katz_decay)
            columns = {
                "node": panel.ids(whole.group, np.flatnonzero(whole.present)),
                "degree": np.bincount(
                    (network.links[:, 1] if panel.directed else network.links).ravel(), minlength=network.size
                ),
                "social_multiplier": social_multiplier(network, settings.beta),
                "katz_bonacich": walks,
                "katz_decay": decay,
            }
            tables.append(pd.DataFrame({"group": whole.group, "wave": whole.wave, **columns}))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame({"node": []})


def _drawing(panel: Panel, period: int, settings: Describe, colour: pd.Series | None) -> dict[str, Any]:
    """One group to draw, without ids: all of it, or the part nearest to its best-connected node."""
    observed = [group for group, periods in panel.periods.items() if period in periods]
    if settings.group not in (None, *observed):
        raise NetformError(
            f"`describe`: no group {settings.group!r} in this wave. {suggestion(settings.group or '', observed)}"
        )
    network = panel.network(settings.group or observed[0], period)
    graph, drawn = neighbours(network.size, undirected_links(network)), network.present
    degrees = np.diff(graph.starts)
    if drawn.sum() > _DRAWN_WHOLE:
        order: dict[int, None] = {}
        for seed in np.argsort(-degrees, kind="stable")[:_DRAWN_PART].tolist():
            waiting = [seed]
            while waiting and len(order) < _DRAWN_PART:
                if (node := waiting.pop(0)) not in order:
                    order[node] = None
                    waiting += graph.friends[graph.starts[node] : graph.starts[node + 1]][:_DRAWN_PART].tolist()
        drawn = np.bincount(list(order), minlength=network.size) > 0
    colours = None if colour is None else colour.iloc[panel.groups[network.group].start + np.flatnonzero(drawn)]
    return {
        "group": network.group,
        "of": int(network.present.sum()),
        "degrees": degrees[drawn],
        "links": undirected_links(network.restricted(drawn)),
        "colour": None if colours is None else colours.name,
        "colours": None if colours is None else colours.astype(object).where(colours.notna(), None).tolist(),
    }


def describe(panel: Panel, settings: Describe, threads: int = 1) -> Files:
    """The summary and the distributions cover every wave; attributes, centrality and the drawing cover one."""
    networks, summaries, rows = list(panel.networks()), [], defaultdict[str, list[Any]](list)
    inner, outer = (threads, 1) if len(networks) == 1 else (1, threads)
    described = in_parallel(lambda network: _describe_network(network, settings, inner), networks, outer, "Describing")
    for network, (summary, parts) in zip(networks, described, strict=True):
        summaries.append({"group": network.group, "wave": network.wave} | summary)
        for name, part in parts.items():
            rows[name] += [(network.group, network.wave, *row) for row in part]
    summary_frame = pd.DataFrame(summaries)
    # Past 3.8 million nodes, the empty triads outgrow 64 bits.
    if summary_frame["triads_empty"].dtype != np.int64:
        summary_frame = summary_frame.astype({"triads_empty": float})

    period = int(panel.surveys["wave"].max()) if settings.wave is None else panel.period(settings.wave)
    attributes = panel.attributes(period)
    present = np.zeros(len(attributes), bool)
    for network in networks:
        if network.wave == panel.waves[period]:
            present[panel.groups[network.group].start + np.flatnonzero(network.present)] = True
    if not present.any():
        raise NetformError(f"`describe`: nobody is present in wave {panel.waves[period]}. Set its `wave` to another.")
    categories = [name for name, column in attributes.items() if is_categorical(column) and column.nunique() > 1]
    mixing = (
        categories
        if settings.mixing is None
        else [find_column(attributes, name, "node").name for name in settings.mixing]
    )
    if many := [name for name in mixing if attributes[name].nunique() > MOST_LEVELS]:
        raise NetformError(f"`describe`: {many[0]!r} has over {MOST_LEVELS} values, too many for `mixing`.")
    colour = settings.colour or next((name for name in mixing if attributes[name].nunique() <= 7), None)
    pairs, cells = pair_summary(panel, period, mixing)
    ranks = _chosen(settings.centrality, present.sum() <= CENTRALITY_NODES)
    return {
        "summary.parquet": summary_frame,
        "turnover.parquet": turnover_table(panel),
        **{
            f"{name}.parquet": pd.DataFrame(rows[name], columns=["group", "wave", *columns])
            for name, columns in _COLUMNS.items()
        },
        "attributes.parquet": agent_summary(attributes[present]),
        "pairs.parquet": pairs,
        "mixing.parquet": cells,
        "centrality.parquet": _centrality(panel, period, settings) if ranks else pd.DataFrame({"node": []}),
        "drawing.json": _drawing(panel, period, settings, find_column(attributes, colour, "node") if colour else None),
        "descriptives.json": {
            "wave": panel.waves[period],
            "directed": panel.directed,
            "beta": settings.beta,
            "notes": _notes(summary_frame, ranks),
        },
    }


def _notes(summary: pd.DataFrame, ranks: bool) -> list[str]:
    notes = []
    if len(sampled := summary.loc[summary["distance_sources"] < summary["nodes"], "distance_sources"]):
        notes.append(
            f"Distances are estimated from {sampled.min():,} or more sampled sources, so the diameter is a lower bound "
            "(exact_distances turns sampling off)."
        )
    if (summary["identifying_share"].isna() & (summary["nodes"] > 3)).any():
        notes.append("The tetrad census was left out (tetrad_census turns it on).")
    return notes + ["Centrality was left out (centrality turns it on)."] * (not ranks)
