"""Links formed, kept and dissolved from one wave to the next."""

import numpy as np
import pandas as pd

from netform.descriptives.summary import ratio
from netform.networks.network import pair_keys
from netform.networks.panel import Panel

_COLUMNS = ["group", "from_wave", "to_wave", "formed", "kept", "dissolved", "jaccard", "links_not_comparable"]


def turnover_table(panel: Panel) -> pd.DataFrame:
    """Among the pairs observed in both waves."""
    rows = []
    for before, after in panel.windows(2) if panel.waves_ordered else ():
        old, new = (
            pair_keys(network.links, network.size)[before.observed(network.links) & after.observed(network.links)]
            for network in (before, after)
        )
        kept = int((np.diff(np.sort(np.concatenate([old, new]), kind="stable")) == 0).sum())
        counts = len(new) - kept, kept, len(old) - kept
        lost = len(before.links) + len(after.links) - len(old) - len(new)
        rows.append((before.group, before.wave, after.wave, *counts, ratio(kept, sum(counts)), lost))
    return pd.DataFrame(rows, columns=_COLUMNS)
