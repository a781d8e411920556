"""The table of links formed, kept and dissolved."""

import math

import pandas as pd

from netform.content.cells import count, fixed
from netform.content.table import Section, Table

_MOST_ROWS = 30  # a rule of thumb for what fits on a page


def turnover_table(turnover: pd.DataFrame, notes: list[str]) -> Table:
    """Summed over groups; over long panels, over runs of waves too."""
    waves_are_numbers = pd.api.types.is_numeric_dtype(turnover["to_wave"])  # names keep their stored order
    by_transition = turnover.groupby(["from_wave", "to_wave"], sort=waves_are_numbers, as_index=False)
    transitions = by_transition[["formed", "kept", "dissolved"]].sum()
    run = math.ceil(len(transitions) / _MOST_ROWS)
    rows = [_row(transitions.iloc[first : first + run]) for first in range(0, len(transitions), run)]

    notes = [*notes, "Among pairs observed in both of two consecutive waves. The Jaccard index is the share kept."]
    if run > 1:
        notes.append(f"Each row sums {run} transitions.")
    return Table([["Waves", "Formed", "Kept", "Dissolved", "Jaccard"]], [Section(rows)], notes)


def _row(transitions: pd.DataFrame) -> list[str]:
    waves = f"{transitions['from_wave'].iloc[0]} to {transitions['to_wave'].iloc[-1]}"
    formed = transitions["formed"].sum()
    kept = transitions["kept"].sum()
    dissolved = transitions["dissolved"].sum()
    ever_linked = formed + kept + dissolved
    jaccard = kept / ever_linked if ever_linked else math.nan
    return [waves, count(formed), count(kept), count(dissolved), fixed(jaccard)]
