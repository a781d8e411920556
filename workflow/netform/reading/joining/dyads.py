"""The panel's table of dyad covariates."""

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, suggestion
from netform.networks.panel import stored_name
from netform.reading.covariates import Covariates
from netform.reading.intake import Tally
from netform.reading.joining.covariate_frames import merge_duplicates, numbered_frame
from netform.reading.joining.presence import Presence
from netform.reading.joining.seating import Seating
from netform.reading.settings import Dataset, Dyads


def join_dyads(
    parts: list[Covariates], presence: Presence, seating: Seating, dataset: Dataset, tally: Tally
) -> pd.DataFrame:
    """A row for each ordered pair if the network is directed, and otherwise for each pair with source < target."""
    file = dataset.dyads
    if file is None:
        return pd.DataFrame({"source": [], "target": []}, dtype=np.int32)
    frame = numbered_frame(parts, file, ["source", "target"], seating, tally)
    _require_columns_of_defaults(frame, file)

    is_loop = frame["source"] == frame["target"]
    has_kept_ends = presence.kept[frame["source"]] & presence.kept[frame["target"]]
    tally.drop("loop", is_loop.sum())
    tally.drop("not_in_node_table", (~is_loop & ~has_kept_ends).sum())
    frame = frame[~is_loop & has_kept_ends]

    if file.symmetric or not dataset.directed:
        frame = _smaller_node_first(frame)
    frame = merge_duplicates(frame, file.path, seating, tally)
    if not dataset.directed:
        return frame
    if file.symmetric:
        mirrored = frame.rename(columns={"source": "target", "target": "source"})
        return merge_duplicates(pd.concat([frame, mirrored], ignore_index=True), file.path, seating, tally)
    source_is_smaller = frame["source"] < frame["target"]
    if source_is_smaller.nunique() == 1:
        tally.warn(f"{file.path}: each pair is listed one way only. If a row holds both ways, set `symmetric: true`.")
    return frame


def dyad_defaults(dataset: Dataset) -> dict[str, float]:
    """By the column's name in the panel."""
    if dataset.dyads is None:
        return {}
    return {stored_name(name): value for name, value in dataset.dyads.defaults.items()}


def _require_columns_of_defaults(frame: pd.DataFrame, file: Dyads) -> None:
    for name in file.defaults:
        column = stored_name(name)
        if column not in frame or not pd.api.types.is_numeric_dtype(frame[column]):
            raise NetformError(f"{file.path}: `defaults` names no numeric column {name!r}. {suggestion(name, frame)}")


def _smaller_node_first(frame: pd.DataFrame) -> pd.DataFrame:
    sources = frame["source"].to_numpy()
    targets = frame["target"].to_numpy()
    return frame.assign(source=np.minimum(sources, targets), target=np.maximum(sources, targets))
