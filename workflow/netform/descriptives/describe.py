"""All of a dataset's descriptives. Most are those of Graham (2014, section 1); each module says which are not."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing
from netform.base.storage import Files
from netform.base.threads import in_parallel
from netform.descriptives import distributions
from netform.descriptives.attributes import MOST_LEVELS, attribute_table, attributes_by_mode, is_categorical
from netform.descriptives.drawing import drawing_of
from netform.descriptives.mixing import count_mixing, mixing_table
from netform.descriptives.observed_pairs import observed_pairs_of
from netform.descriptives.pair_means import pair_means
from netform.descriptives.settings import Describe
from netform.descriptives.stored import DISTANCES_ARE_SAMPLED, Facts
from netform.descriptives.structure import Structure, structure_of
from netform.descriptives.turnover import turnover_table
from netform.networks.catalogue import MODE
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
    traits = attributes.drop(columns=MODE) if panel.two_mode else attributes
    mixing = _mixing_attributes(traits, settings)
    if settings.mixing and panel.two_mode and (lacking := set(mixing) & set(panel.catalogue.only_of)):
        raise NetformError(
            f"`describe`: `mixing` needs columns that both modes have, unlike {listing(sorted(lacking))}."
        )
    if panel.two_mode and settings.centrality:
        raise NetformError("`describe`: `centrality` is for networks of one mode. Leave it out, or set `project`.")
    with_centrality = settings.wants_centrality(int(present.sum())) and not panel.two_mode
    notes = _notes(summary, with_centrality, panel.two_mode)
    facts = Facts(panel.waves[period], panel.directed, settings.beta, notes, panel.two_mode)
    return {
        "summary.parquet": summary,
        "turnover.parquet": turnover_table(panel),
        "degrees.parquet": distributions.degree_table(structures),
        "components.parquet": distributions.component_table(structures),
        "distances.parquet": distributions.distance_table(structures),
        "triads.parquet": distributions.triad_table([] if panel.two_mode else structures),
        "tetrads.parquet": distributions.tetrad_table(structures),
        "attributes.parquet": attributes_by_mode(traits, present, panel)
        if panel.two_mode
        else attribute_table(traits[present]),
        **_pair_files(panel, period, traits, mixing),
        "centrality.parquet": _centrality(panel, period, settings) if with_centrality else pd.DataFrame({"node": []}),
        "drawing.json": drawing_of(panel, period, settings.group, _colour_column(attributes, mixing, settings)),
        "descriptives.json": facts,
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
    # Past 3.8 million nodes, the empty triads outgrow 64 bits.
    if "triads_empty" in table and table["triads_empty"].dtype != np.int64:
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
    of_both_ends = attributes.drop(columns=list(panel.catalogue.only_of)) if panel.two_mode else attributes
    counts = count_mixing(groups, of_both_ends, mixing)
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


def _notes(summary: pd.DataFrame, with_centrality: bool, two_mode: bool) -> list[str]:
    """What was sampled or left out."""
    notes = []
    sampled = summary[summary["distance_sources"] < summary["nodes"]]
    if len(sampled):
        notes.append(
            f"{DISTANCES_ARE_SAMPLED} from {sampled['distance_sources'].min():,} or more sampled sources, "
            "so the diameter is a lower bound (exact_distances turns sampling off)."
        )
    if two_mode:
        if (summary["clustering"].isna() & (summary["diameter"] >= 3)).any():
            notes.append("Clustering was left out (tetrad_census turns it on).")
        return notes
    has_tetrads = summary["nodes"] >= 4
    if (has_tetrads & summary["identifying_share"].isna()).any():
        notes.append("The tetrad census was left out (tetrad_census turns it on).")
    if not with_centrality:
        notes.append("Centrality was left out (centrality turns it on).")
    return notes
