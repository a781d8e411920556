"""Links formed, kept and dissolved from one wave to the next. This table is not in the survey."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.descriptives.summary import ratio
from netform.networks.network import Network, Wave, pair_keys
from netform.networks.panel import Panel


class _Turnover(NamedTuple):
    """A row of turnover.parquet. The counts are among the pairs observed in both waves."""

    group: str
    from_wave: Wave
    to_wave: Wave
    formed: int
    kept: int
    dissolved: int
    jaccard: float  # kept / (formed + kept + dissolved)
    links_not_comparable: int  # the two waves' links among all other pairs


def turnover_table(panel: Panel) -> pd.DataFrame:
    rows = []
    if panel.waves_ordered:
        rows = [_turnover(before, after) for before, after in panel.windows(2)]
    return pd.DataFrame(rows, columns=list(_Turnover._fields))


def _turnover(before: Network, after: Network) -> _Turnover:
    old = _comparable_keys(before, after)
    new = _comparable_keys(after, before)
    # A stable sort merges two sorted lists in one pass, which `np.intersect1d` would not.
    merged = np.sort(np.concatenate([old, new]), kind="stable")
    kept = int(np.count_nonzero(merged[1:] == merged[:-1]))
    formed = len(new) - kept
    dissolved = len(old) - kept
    return _Turnover(
        group=before.group,
        from_wave=before.wave,
        to_wave=after.wave,
        formed=formed,
        kept=kept,
        dissolved=dissolved,
        jaccard=ratio(kept, formed + kept + dissolved),
        links_not_comparable=len(before.links) + len(after.links) - len(old) - len(new),
    )


def _comparable_keys(network: Network, other: Network) -> Array:
    """The sorted keys of a network's links, among the pairs that are observed both in it and in the other."""
    is_comparable = network.observed(network.links) & other.observed(network.links)
    return pair_keys(network.links, network.size)[is_comparable]
