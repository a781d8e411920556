"""Which groups were observed in which waves. A network without links is not the same as one that nobody looked at."""

import numpy as np
import pandas as pd

from netform.base.arrays import Array, marked
from netform.base.errors import NetformError
from netform.base.limits import MAX_NETWORKS
from netform.reading.intake import Tally
from netform.reading.joining.arcs import Arcs
from netform.reading.joining.files import Files
from netform.reading.joining.presence import Presence
from netform.reading.joining.seating import Seating
from netform.reading.joining.waves import NO_SUCH_WAVE
from netform.reading.settings import Dataset


def find_surveys(
    arcs: Arcs, presence: Presence, files: Files, seating: Seating, dataset: Dataset, tally: Tally
) -> Array:
    """[group, period]: whether that network was observed."""
    group_count = len(seating.numbering.groups.labels)
    wave_count = len(seating.waves.labels)
    if group_count * wave_count > MAX_NETWORKS:
        raise NetformError(
            f"{dataset.edges.path}: {group_count:,} groups in {wave_count:,} waves, and the limit is "
            f"{MAX_NETWORKS:,} networks. Check the `group` column, or widen the waves."
        )
    if dataset.waves is not None and presence.seats is None:  # the list declares that all were observed
        return np.ones((group_count, wave_count), bool)

    surveyed = np.zeros((group_count, wave_count), bool)
    surveyed[seating.numbering.group_of[arcs.source], arcs.period] = True
    if presence.seats is not None:
        surveyed[seating.group_of(presence.seats), seating.period_of(presence.seats)] = True
    _mark_without_arcs(surveyed, files, seating)
    if dataset.edges.time:
        surveyed = _from_first_to_last(surveyed)
    is_in_no_wave = ~surveyed.any(axis=1)  # a group that only the node table has, say
    surveyed[is_in_no_wave] = True

    gaps = (~surveyed).sum()
    if gaps:
        tally.warn(
            f"{dataset.edges.path}: in {gaps:,} cases a group has no rows in a wave, and is taken as not "
            "observed then. A node table with waves, or the dataset's `waves`, can mark them as empty networks."
        )
    return surveyed


def _mark_without_arcs(surveyed: Array, files: Files, seating: Seating) -> None:
    """A network was also observed if an edge file names its members, or if it has an edge file that is empty."""
    groups = seating.numbering.groups
    empty_files = [pairs for pairs in files.pairs() if len(pairs) == 0]
    for rows in files.members() + empty_files:
        if rows.wave is None:
            continue
        if len(rows):
            periods = seating.waves.periods(rows)
            is_known = periods != NO_SUCH_WAVE  # a layer may have waves that the edges lack
            surveyed[groups.codes(rows.group)[is_known], periods[is_known]] = True
            continue
        periods = seating.waves.find(rows.wave.dictionary.to_pylist())
        periods = periods[periods != NO_SUCH_WAVE]
        if len(rows.group.dictionary):
            surveyed[np.ix_(groups.label_codes(rows.group), periods)] = True
        else:  # a column would have named the groups, so the file stands for all
            surveyed[:, periods] = True


def _from_first_to_last(surveyed: Array) -> Array:
    """With time stamps, every bin between a group's first and last was observed."""
    has_begun = np.logical_or.accumulate(surveyed, axis=1)
    has_not_ended = np.fliplr(np.logical_or.accumulate(np.fliplr(surveyed), axis=1))
    return has_begun & has_not_ended


def survey_frame(surveyed: Array, presence: Presence, seating: Seating) -> pd.DataFrame:
    """A row for each observed network, unless all of its group's nodes were dropped."""
    has_nodes = marked(len(surveyed), seating.numbering.group_of[presence.kept])
    groups, periods = np.nonzero(surveyed & has_nodes[:, np.newaxis])
    return pd.DataFrame({"group": seating.numbering.groups.labels.take(groups).to_pandas(), "wave": periods})
