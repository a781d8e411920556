"""The roster: a row for each node in each wave in which it was there, with whether it responded."""

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.limits import require_memory
from netform.reading.joining.presence import Presence
from netform.reading.joining.seating import Seating
from netform.reading.settings import Dataset

_BYTES_PER_SEAT = 30  # a rule of thumb


def make_roster(
    presence: Presence,
    surveyed: Array,
    nonrespondents: Array,
    changing: list[pd.DataFrame],
    seating: Seating,
    dataset: Dataset,
) -> pd.DataFrame:
    """It has no rows if everyone was always there and responded, and no attribute is `changing` between waves."""
    waves_of_group = surveyed.sum(axis=1)
    possible_seats = waves_of_group[seating.numbering.group_of[presence.kept]].sum()
    if presence.seats is not None and len(presence.seats) != possible_seats:
        seats = presence.seats
    elif len(nonrespondents) or changing:
        seats = every_seat(surveyed, presence, seating, dataset)
    else:
        seats = np.empty(0, np.int64)
    roster = _on_seats(seats, changing, seating)
    roster.insert(2, "responded", ~np.isin(seats, nonrespondents))  # after the wave and the node
    return roster


def declared_nonrespondents(
    node_table: pd.DataFrame | None, presence: Presence, surveyed: Array, seating: Seating, dataset: Dataset
) -> Array:
    """The seats for which the node table's `responded` column, if it has one, does not say yes."""
    if node_table is None or "responded" not in node_table:
        return np.empty(0, np.int64)
    seats = presence.seats
    if seats is None:
        seats = every_seat(surveyed, presence, seating, dataset)
    responded = _on_seats(seats, [node_table], seating)["responded"].to_numpy()
    return seats[responded != 1]


def every_seat(surveyed: Array, presence: Presence, seating: Seating, dataset: Dataset) -> Array:
    """Each node that is kept, in each wave in which its group was observed."""
    wave_count = len(seating.waves.labels)
    task = f"{dataset.edges.path}: a roster of {seating.size:,} nodes in {wave_count:,} waves"
    require_memory(_BYTES_PER_SEAT * seating.size * wave_count, task, "Widen the waves.")
    is_taken = surveyed.T[:, seating.numbering.group_of] & presence.kept  # [period, node]
    return np.flatnonzero(is_taken)


def _on_seats(seats: Array, frames: list[pd.DataFrame], seating: Seating) -> pd.DataFrame:
    """A row for each seat, with its attributes from these frames."""
    joined = pd.DataFrame({"wave": seating.period_of(seats), "node": seating.node_of(seats)}, dtype=np.int32)
    for frame in frames:
        keys = ["wave", "node"] if "wave" in frame else ["node"]
        joined = joined.merge(frame, how="left", on=keys)
    return joined
