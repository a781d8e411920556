"""What attributes and dyad covariates share: a frame keyed by node numbers and period, with one row for each key."""

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, listing
from netform.reading.covariate_columns import typed_columns
from netform.reading.covariates import Covariates
from netform.reading.intake import Tally
from netform.reading.joining.seating import MOST_NAMED, Seating, listing_of_first
from netform.reading.joining.waves import NO_SUCH_WAVE
from netform.reading.settings import CovariateFile


def numbered_frame(
    parts: list[Covariates], file: CovariateFile, end_names: list[str], seating: Seating, tally: Tally
) -> pd.DataFrame:
    """Its columns are the wave if the parts have one, then a node's number for each end, then the covariates."""
    frame = typed_columns(parts, file, tally)
    nodes_by_part = [seating.numbering.nodes(part.rows) for part in parts]
    for end, name in enumerate(end_names):
        frame.insert(end, name, np.concatenate([nodes[end] for nodes in nodes_by_part]))
    if parts[0].rows.wave is None and parts[0].bins is None:
        return frame

    waves = seating.waves
    periods = [waves.periods(part.rows) if part.bins is None else waves.periods_of_bins(part.bins) for part in parts]
    frame.insert(0, "wave", np.concatenate(periods))
    is_stray = frame["wave"] == NO_SUCH_WAVE
    if is_stray.any():
        tally.drop("wave_not_in_edges", is_stray.sum())
        tally.warn(f"{file.path}: {is_stray.sum():,} rows are in waves other than {listing(seating.waves.labels)}.")
    return frame[~is_stray]


def merge_duplicates(frame: pd.DataFrame, path: str, seating: Seating, tally: Tally) -> pd.DataFrame:
    """One row for each key, sorted. Rows may repeat if they do not contradict each other; a blank contradicts none."""
    keys = [key for key in ("wave", "node", "source", "target") if key in frame]
    is_repeated = frame.duplicated(keys, keep=False)
    if not is_repeated.any():
        return frame.sort_values(keys, ignore_index=True)
    repeats = frame[is_repeated].groupby(keys)
    disagrees = repeats.nunique() > 1  # [key, covariate]
    if disagrees.to_numpy().any():
        raise _contradiction(disagrees, path, seating)
    merged = pd.concat([frame[~is_repeated], repeats.first().reset_index()])
    tally.drop("duplicate", len(frame) - len(merged))
    return merged.sort_values(keys, ignore_index=True)


def _contradiction(disagrees: pd.DataFrame, path: str, seating: Seating) -> NetformError:
    keys = disagrees.index[disagrees.any(axis=1)].to_frame()
    covariates = disagrees.columns[disagrees.any(axis=0)]
    if "node" in keys:
        end_names = ["node"]
        remedy = (
            "keep one row for each. If the table has no ids, and is in the network's order, set `by_position: true`"
        )
    else:
        end_names = ["source", "target"]
        remedy = "keep one row for each pair, or choose the `columns` to read"
    first = []
    for _, key in keys.head(MOST_NAMED).iterrows():
        first.append(seating.describe([key[name] for name in end_names], key.get("wave")))
    return NetformError(
        f"{path}: the rows for {listing_of_first(first, len(keys))} disagree on {listing(covariates)}. "
        f"Set `group` or `wave` if they belong to different ones, or {remedy}."
    )
