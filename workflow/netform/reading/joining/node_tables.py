"""The tables of sources and of targets, as one table of nodes. A column that one lacks is blank for its kind."""

import numpy as np
import pandas as pd

from netform.base.errors import NetformError, listing
from netform.networks.catalogue import MODE
from netform.reading.cells import values
from netform.reading.intake import Tally
from netform.reading.joining.seating import Seating


def of_both_modes(frames: dict[bool, pd.DataFrame], seating: Seating, tally: Tally) -> pd.DataFrame:
    """`frames[is_target]` may lack a kind, all of whose nodes then count as listed."""
    whole = []
    for is_target in (False, True):
        unlisted = pd.DataFrame({"node": np.flatnonzero(seating.numbering.is_target == is_target)})
        whole.append(frames.get(is_target, unlisted))
    _compare_columns(whole[0], whole[1], tally)
    if any("wave" in frame for frame in whole):
        waves = pd.DataFrame({"wave": np.arange(len(seating.waves.labels), dtype=np.int32)})
        whole = [frame if "wave" in frame else waves.merge(frame, how="cross") for frame in whole]
    sources, targets = whole
    if "responded" in sources:  # a link needs only its source's report
        targets = targets.assign(responded=1.0)
    joined = pd.concat([sources, targets], ignore_index=True)
    return joined.sort_values([key for key in ("wave", "node") if key in joined], ignore_index=True)


def _compare_columns(sources: pd.DataFrame, targets: pd.DataFrame, tally: Tally) -> None:
    for name in sources.columns.intersection(targets.columns):
        if pd.api.types.is_numeric_dtype(sources[name]) != pd.api.types.is_numeric_dtype(targets[name]):
            raise NetformError(
                f"{name!r} has numbers in one of `source_nodes` and `target_nodes`, and text in the other. "
                "List it under `categorical` in both, or correct it."
            )
        if pd.api.types.is_numeric_dtype(sources[name]):
            continue
        of_sources, of_targets = set(sources[name].dropna()), set(targets[name].dropna())
        alike = values.lookalikes(pd.Series(sorted(of_sources | of_targets), dtype="str"))
        in_one_table = [level for level in alike if (level in of_sources) != (level in of_targets)]
        if of_sources.intersection(alike) and of_targets.intersection(alike) and in_one_table:
            doubt = f"{name!r} has {listing(alike)} in the two node tables. They look alike, and are different values."
            tally.doubt("odd_values", f"modes {name}", doubt)


def with_room_for_the_mode(frame: pd.DataFrame, path: str, tally: Tally) -> pd.DataFrame:
    """The panel's own column says which kind each node is."""
    if MODE not in frame:
        return frame
    name = f"{MODE}_"
    while name in frame:
        name += "_"
    tally.warn(f"{path}: its column {MODE!r} is read as {name!r}, since {MODE!r} says which kind each node is.")
    return frame.rename(columns={MODE: name})
