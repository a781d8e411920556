"""A dataset's further networks. Each goes through the steps of its own edges, among the same nodes and waves."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array, marked
from netform.base.errors import counted, listing
from netform.base.limits import require_memory
from netform.networks.panel import Layer
from netform.reading.intake import Tallies, Tally
from netform.reading.joining.arcs import Arcs, gather_arcs, pair_frame, without_loops
from netform.reading.joining.counts import count_by_file
from netform.reading.joining.files import Files
from netform.reading.joining.links import find_links
from netform.reading.joining.presence import Presence, apply_member_lists, apply_node_table
from netform.reading.joining.roster import declared_nonrespondents, every_seat, make_roster
from netform.reading.joining.seating import Seating
from netform.reading.joining.surveys import find_surveys, survey_frame
from netform.reading.joining.unobserved import find_unobserved
from netform.reading.joining.waves import NO_SUCH_WAVE
from netform.reading.settings import Dataset

_BYTES_PER_ARC = 60  # a rough allowance, with its copies


@dataclass(frozen=True)
class Setting:
    """What the dataset's own files have settled."""

    seating: Seating
    node_table: pd.DataFrame | None
    changing: list[pd.DataFrame]  # the attributes that change between waves
    surveyed: Array  # [group, period]


@dataclass(frozen=True)
class _Reported:
    arcs: Arcs
    presence: Presence
    surveyed: Array


def join_layer(name: str, all_files: Files, whole: Dataset, setting: Setting, all_tallies: Tallies) -> Layer:
    seating = setting.seating
    file = whole.layers[name]
    tally = all_tallies.layers[name]
    # From here on, the layer stands in the place of the edges.
    files = replace(all_files, reports=all_files.layers[name])
    dataset = whole.model_copy(update={"edges": file})
    tallies = Tallies(tally, Tally(), Tally())

    arcs = gather_arcs(files.reports, seating)
    if file.symmetric:
        arcs = replace(arcs, two_way=np.ones(len(arcs), bool))
    _warn_of_strangers(arcs, all_files, files, setting, tally)
    if file.has_waves or file.time or len(seating.waves.labels) == 1:
        reported = _wave_by_wave(arcs, files, dataset, setting, tallies)
        links = find_links(reported.arcs, dataset, tally)
    else:
        reported = _in_every_wave(arcs, files, dataset, setting, tallies)
        links = find_links(reported.arcs, dataset, Tally())  # its rows have been counted, once each
    presence = reported.presence
    count_by_file(replace(files, nodes=[], dyads=[]), arcs, None, presence, seating, dataset, tallies)
    if len(links) == 0:
        tally.warn(f"{file.path}: no row is a link of the layer {name!r}.")

    declared = declared_nonrespondents(setting.node_table, presence, reported.surveyed, seating, dataset)
    unobserved = find_unobserved(reported.arcs, declared, presence, seating, dataset)
    roster = make_roster(presence, reported.surveyed, unobserved.nonrespondents, setting.changing, seating, dataset)
    return Layer(
        surveys=survey_frame(reported.surveyed, presence, seating),
        edges=pair_frame(links, seating.size),
        unobserved=pair_frame(unobserved.pairs, seating.size),
        roster=roster[["wave", "node", "responded"]],
    )


def _wave_by_wave(arcs: Arcs, files: Files, dataset: Dataset, setting: Setting, tallies: Tallies) -> _Reported:
    """A wave in which the layer has no row at all did not observe it."""
    seating = setting.seating
    waves = seating.waves.labels
    tally = tallies.edges
    is_stray = arcs.period == NO_SUCH_WAVE
    if is_stray.any():
        tally.drop("wave_not_in_edges", is_stray.sum())
        tally.warn(f"{dataset.edges.path}: {is_stray.sum():,} rows are in waves other than {listing(waves)}.")
    arcs = arcs.where(~is_stray)

    kept_arcs, presence = apply_node_table(arcs, setting.node_table, seating, dataset, tallies)
    presence = apply_member_lists(presence, files, seating, dataset, tally)
    surveyed = find_surveys(arcs, presence, files, seating, dataset, Tally())
    if len(waves) > 1:
        surveyed &= _waves_with_rows(arcs, files, dataset, seating)
    if gaps := int((setting.surveyed & ~surveyed).sum()):
        tally.warn(f"{dataset.edges.path}: it has no rows for {counted(gaps, 'network')}, and is unobserved there.")
    if len(waves) > 1 and not dataset.edges.time and not files.members():
        has_rows = np.zeros_like(surveyed)
        has_rows[seating.numbering.group_of[arcs.source], arcs.period] = True
        if empty := int((surveyed & ~has_rows).sum()):
            tally.warn(f"{dataset.edges.path}: it has no rows for {counted(empty, 'network')}, and so no link there.")
    if presence.seats is not None:
        seats = presence.seats
        presence = replace(presence, seats=seats[surveyed[seating.group_of(seats), seating.period_of(seats)]])
    return _Reported(without_loops(kept_arcs, tally), presence, surveyed)


def _waves_with_rows(arcs: Arcs, files: Files, dataset: Dataset, seating: Seating) -> Array:
    """[period]. With time stamps, also those between the first row and the last."""
    periods = np.arange(len(seating.waves.labels))
    if dataset.edges.time:
        return (periods >= arcs.period.min(initial=len(periods))) & (periods <= arcs.period.max(initial=-1))
    named = []
    for rows in files.pairs() + files.members():
        if rows.wave is not None:
            named += rows.wave.dictionary.to_pylist()
    return np.isin(periods, seating.waves.find(named))


def _in_every_wave(arcs: Arcs, files: Files, dataset: Dataset, setting: Setting, tallies: Tallies) -> _Reported:
    """A layer without waves, such as kinship, holds among those who are there in each."""
    seating = setting.seating
    table = setting.node_table
    listed = None if table is None else table[["node"]]
    arcs, ever = apply_node_table(arcs, listed, seating, dataset, tallies)
    ever = apply_member_lists(ever, files, seating, dataset, tallies.edges)
    arcs = without_loops(arcs, tallies.edges)
    find_links(arcs, dataset, tallies.edges)

    seats = every_seat(setting.surveyed, ever, seating, dataset)
    if table is not None and "wave" in table and dataset.unlisted_nodes != "add":
        seats = np.intersect1d(seats, seating.seats(table["wave"], table["node"]))
    if ever.seats is not None:
        seats = seats[marked(seating.size, ever.seats)[seating.node_of(seats)]]

    wave_count = len(seating.waves.labels)
    task = f"{dataset.edges.path}: a layer of {len(arcs):,} rows in each of {wave_count:,} waves"
    require_memory(_BYTES_PER_ARC * len(arcs) * wave_count, task, "Give it as `dyads`, with `defaults`.")
    repeated = Arcs(
        arcs.size,
        np.repeat(np.arange(wave_count, dtype=np.int32), len(arcs)),
        *(np.tile(column, wave_count) for column in (arcs.source, arcs.target, arcs.state, arcs.two_way)),
    )
    is_there = marked(wave_count * seating.size, seats).reshape(wave_count, seating.size)
    both_are_there = is_there[repeated.period, repeated.source] & is_there[repeated.period, repeated.target]
    return _Reported(repeated.where(both_are_there), Presence(ever.kept, seats), setting.surveyed)


def _warn_of_strangers(arcs: Arcs, all_files: Files, files: Files, setting: Setting, tally: Tally) -> None:
    """Of ids that the edges lack, if no node table rules on them; and of groups that the layer lacks."""
    numbering = setting.seating.numbering
    path = files.reports[0].pairs.path

    def named_in(own: Files) -> Array:
        ends = [end for rows in own.pairs() + own.members() for end in numbering.nodes(rows)]
        return marked(len(numbering), np.concatenate(ends))

    in_layer = named_in(files)
    strangers = np.flatnonzero(in_layer & ~named_in(all_files))
    if setting.node_table is None and len(strangers):
        first = listing(map(numbering.describe, strangers[:3]))
        tally.warn(f"{path}: it adds {counted(len(strangers), 'node')} that the edges lack, such as {first}.")
    has_rows = marked(len(numbering.groups.labels), numbering.group_of[in_layer])
    if len(arcs) and not has_rows.all():
        lacking = numbering.groups.labels.filter(~has_rows).to_pylist()
        tally.warn(f"{path}: the layer has no row, and so no link, in the groups {listing(lacking)}.")
