"""The agents' attributes: in one wave, over all groups."""

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.networks.catalogue import MODE, MODES
from netform.networks.panel import Panel

MOST_LEVELS = 12  # of an attribute that is shown level by level; a rule of thumb


def attribute_table(attributes: pd.DataFrame) -> pd.DataFrame:
    """An infinite value is left out of the statistics, but is not counted as missing."""
    rows = []
    for name, column in attributes.items():
        for level, values in as_numbers(column).items():
            finite = pd.Series(values).replace([np.inf, -np.inf], np.nan)
            missing = np.isnan(values).sum()
            rows.append((name, level, finite.mean(), finite.std(), finite.min(), finite.max(), missing))
    table = pd.DataFrame(rows, columns=["attribute", "level", "mean", "sd", "minimum", "maximum", "missing"])
    return table.astype({"level": "str"})


def attributes_by_mode(attributes: pd.DataFrame, present: Array, panel: Panel) -> pd.DataFrame:
    """With the column `mode`. Each has the attributes that it does not wholly lack."""
    tables = []
    for mode, is_own in zip(MODES, (~panel.is_target, panel.is_target), strict=True):
        own = [name for name in attributes if panel.catalogue.only_of.get(str(name), mode) == mode]
        tables.append(attribute_table(attributes.loc[present & is_own, own]).assign(**{MODE: mode}))
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def is_categorical(column: pd.Series) -> bool:
    return not pd.api.types.is_numeric_dtype(column) and column.nunique() <= MOST_LEVELS


def as_numbers(column: pd.Series) -> dict[str | None, Array]:
    """By level: an indicator for each level of a categorical column, or a numeric one itself, under None.

    NaN is missing. Text with too many levels gives nothing.
    """
    if pd.api.types.is_numeric_dtype(column):
        return {None: column.to_numpy(float, na_value=np.nan)}
    if not is_categorical(column):
        return {}
    levels = sorted(column.dropna().unique())
    return {level: np.where(column.isna(), np.nan, column == level) for level in levels}
