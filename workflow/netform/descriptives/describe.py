"""All of a dataset's descriptives. Most are those of Graham (2014, section 1); each module says which are not."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.storage import Files
from netform.base.threads import in_parallel
from netform.descriptives import distributions
from netform.descriptives.attributes import MOST_LEVELS, attribute_table, is_categorical
from netform.descriptives.drawing import drawing_of
from netform.descriptives.mixing import count_mixing, mixing_table
from netform.descriptives.observed_pairs import observed_pairs_of
from netform.descriptives.pair_means import pair_means
from netform.descriptives.settings import Describe
from netform.descriptives.stored import DISTANCES_ARE_SAMPLED, Facts
from netform.descriptives.structure import Structure, structure_of
from netform.descriptives.turnover import turnover_table
from netform.networks.network import Network
from netform.networks.panel import Panel, find_column

_MOST_COLOURS = 7  # as many as the figures have


def describe(panel: Panel, settings: Describe, threads: int = 1) -> Files:
    """The summary and the distributions cover every wave; attributes, centrality and the drawing cover one."""
    networks = list(panel.networks())
    structures = _structures(networks, settings, threads)
    summary = _summary_table(networks, structures)

    period = _chosen_period(panel, settings)
    present = _present_in(period, panel, networks)
    attributes = panel.attributes(period)
    mixing = _mixing_attributes(attributes, settings)
    with_centrality = settings.wants_centrality(int(present.sum()))
    notes = _notes(summary, with_centrality)
    return {
        "summary.parquet": summary,
        "turnover.parquet": turnover_table(panel),
        "degrees.parquet": distributions.degree_table(structures),
        "components.parquet": distributions.component_table(structures),
        "distances.parquet": distributions.distance_table(structures),
        "triads.parquet": distributions.triad_table(structures),
        "tetrads.parquet": distributions.tetrad_table(structures),
        "attributes.parquet": attribute_table(attributes[present]),
        **_pair_files(panel, period, attributes, mixing),
        "centrality.parquet": _centrality(panel, period, settings) if with_centrality else pd.DataFrame({"node": []}),
        "drawing.json": drawing_of(panel, period, settings.group, _colour_column(attributes, mixing, settings)),
        "descriptives.json": Facts(wave=panel.waves[period], directed=panel.directed, beta=settings.beta, notes=notes),
    }


def _structures(networks: Sequence[Network], settings: Describe, threads: int) -> list[Structure]:
    """A single network has all the threads, and several have one each."""
    if len(networks) == 1:
        return [structure_of(networks[0], settings, threads)]
    return list(in_parallel(lambda network: structure_of(network, settings), networks, threads, "Describing"))


def _summary_table(networks: Sequence[Network], structures: Sequence[Structure]) -> pd.DataFrame:
    rows = []
    for network, structure in zip(networks, structures, strict=True):
        rows.append({"group": network.group, "wave": network.wave, **structure.summary})
    table = pd.DataFrame(rows)
    if table["triads_empty"].dtype != np.int64:  # past 3.8 million nodes, the empty triads outgrow 64 bits
        table = table.astype({"triads_empty": float})
    return table


def _chosen_period(panel: Panel, settings: Describe) -> int:
    """By default, the last in which any group was observed."""
    if settings.wave is None:
        return int(panel.surveys["wave"].max())
    return panel.period(settings.wave)


def _present_in(period: int, panel: Panel, networks: Sequence[Network]) -> Array:
    """For each of the panel's nodes, whether it is in a network of this period."""
    wave = panel.waves[period]
    present = np.zeros(len(panel.nodes), bool)
    for network in networks:
        if network.wave == wave:
            rows = panel.groups[network.group]
            present[rows.start : rows.stop] = network.present
    if not present.any():
        raise NetformError(f"`describe`: nobody is present in wave {wave}. Set its `wave` to another.")
    return present


def _mixing_attributes(attributes: pd.DataFrame, settings: Describe) -> list[str]:
    """Those that the settings name, or else the categorical ones that vary."""
    if settings.mixing is None:
        return [str(name) for name, column in attributes.items() if is_categorical(column) and column.nunique() > 1]
    columns = [find_column(attributes, name, "node") for name in settings.mixing]
    for column in columns:
        if column.nunique() > MOST_LEVELS:
            raise NetformError(f"`describe`: {column.name!r} has over {MOST_LEVELS} values, too many for `mixing`.")
    return [str(column.name) for column in columns]


def _pair_files(panel: Panel, period: int, attributes: pd.DataFrame, mixing: list[str]) -> Files:
    """Both tables rest on the counts of links and pairs by their ends' levels."""
    groups = []
    if len(attributes.columns):
        groups = [observed_pairs_of(network, panel.groups[network.group]) for network in panel.networks(period)]
    counts = count_mixing(groups, attributes, mixing)
    chosen_counts = {name: own for name, own in counts.items() if name in mixing}
    return {
        "pairs.parquet": pair_means(panel, period, groups, attributes, counts),
        "mixing.parquet": mixing_table(chosen_counts, panel.directed),
    }


def _centrality(panel: Panel, period: int, settings: Describe) -> pd.DataFrame:
    from netform.descriptives.centrality import centrality_table  # scipy is slow to import

    return centrality_table(panel, period, settings)


def _colour_column(attributes: pd.DataFrame, mixing: list[str], settings: Describe) -> pd.Series | None:
    """The one that the settings name, or else the first `mixing` attribute whose levels can each have a colour."""
    if settings.colour:
        return find_column(attributes, settings.colour, "node")
    for name in mixing:
        if attributes[name].nunique() <= _MOST_COLOURS:
            return find_column(attributes, name, "node")
    return None


def _notes(summary: pd.DataFrame, with_centrality: bool) -> list[str]:
    """What was sampled or left out."""
    notes = []
    sampled = summary[summary["distance_sources"] < summary["nodes"]]
    if len(sampled):
        notes.append(
            f"{DISTANCES_ARE_SAMPLED} from {sampled['distance_sources'].min():,} or more sampled sources, "
            "so the diameter is a lower bound (exact_distances turns sampling off)."
        )
    has_tetrads = summary["nodes"] >= 4
    if (has_tetrads & summary["identifying_share"].isna()).any():
        notes.append("The tetrad census was left out (tetrad_census turns it on).")
    if not with_centrality:
        notes.append("Centrality was left out (centrality turns it on).")
    return notes
