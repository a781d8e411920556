"""The panel's table of dyad covariates."""

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, SettingError, suggestion
from netform.networks.catalogue import stored_name
from netform.reading.covariates import Covariates
from netform.reading.intake import Tally
from netform.reading.joining.covariate_frames import merge_duplicates, numbered_frame
from netform.reading.joining.definitions import Defined, with_definitions
from netform.reading.joining.presence import Presence
from netform.reading.joining.seating import Seating
from netform.reading.settings import Dataset, Dyads


def join_dyads(
    parts: list[Covariates], presence: Presence, seating: Seating, dataset: Dataset, tally: Tally
) -> Defined:
    """A row for each ordered pair if the network is directed, and otherwise for each pair with source < target."""
    file = dataset.dyads
    if file is None:
        return Defined(pd.DataFrame({"source": [], "target": []}, dtype=np.int32))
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
    defaults = {stored_name(name): value for name, value in file.defaults.items()}
    defined = with_definitions(frame, file, seating, tally, "dyads", defaults)
    _refuse_names_of_layers(defined.frame, dataset)

    if dataset.directed and file.symmetric:
        mirrored = defined.frame.rename(columns={"source": "target", "target": "source"})
        both_ways = pd.concat([defined.frame, mirrored], ignore_index=True)
        defined.frame = merge_duplicates(both_ways, file.path, seating, tally)
    elif dataset.directed and not dataset.two_mode and (frame["source"] < frame["target"]).nunique() == 1:
        tally.warn(f"{file.path}: each pair is listed one way only. If a row holds both ways, set `symmetric: true`.")
    return defined


def _refuse_names_of_layers(frame: pd.DataFrame, dataset: Dataset) -> None:
    for name in dataset.layers:
        if stored_name(name) in frame:
            problem = f"the dyad table has a column {name!r} too. Rename the layer, or choose the table's `columns`."
            raise SettingError(("layers", name), problem)


def _require_columns_of_defaults(frame: pd.DataFrame, file: Dyads) -> None:
    for name in file.defaults:
        column = stored_name(name)
        if column not in frame or not pd.api.types.is_numeric_dtype(frame[column]):
            raise NetformError(f"{file.path}: `defaults` names no numeric column {name!r}. {suggestion(name, frame)}")


def _smaller_node_first(frame: pd.DataFrame) -> pd.DataFrame:
    sources = frame["source"].to_numpy()
    targets = frame["target"].to_numpy()
    return frame.assign(source=np.minimum(sources, targets), target=np.maximum(sources, targets))
