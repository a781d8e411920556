"""Time stamps to numbered bins, which become the waves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.limits import MAX_WAVES
from netform.networks.network import Wave
from netform.reading.cells.table import Table
from netform.reading.cells.times import SECONDS_IN_DAY, read_times
from netform.reading.cells.values import EXACT_IN_FLOAT64
from netform.reading.settings import Time

_PANDAS_UNITS = {"hour": "h", "day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}


@dataclass(frozen=True)
class Bins:
    numbers: Array  # [row]
    dated: bool  # the times were dates, and not plain numbers


def read_bins(table: Table, time: Time) -> Bins:
    """A row's bin is (time − origin) // width, or the number that pandas gives to its calendar period."""
    index = table.find(time.column)
    if len(table) == 0:
        return Bins(np.empty(0, np.int64), dated=False)
    stamps = read_times(table, index, time)
    if time.unit:
        return Bins(pd.DatetimeIndex(stamps).to_period(_PANDAS_UNITS[time.unit]).asi8, dated=True)

    assert time.width is not None
    dated = np.issubdtype(stamps.dtype, np.datetime64)
    if dated:
        stamps = stamps.astype("datetime64[ms]").astype(np.int64) / 1000  # seconds since 1970
        if time.width % SECONDS_IN_DAY != 0 and (stamps % SECONDS_IN_DAY == 0).all():
            raise table.error(0, f"the times are whole days, and `width` is {time.width:g} seconds. Write '7 days'.")
    bins = (stamps - _origin(time, dated=dated)) // time.width
    span = bins.max() - bins.min() + 1
    if span > MAX_WAVES or np.abs(bins).max() > EXACT_IN_FLOAT64:
        raise NetformError(f"{table.path}: {_too_many(span)}")
    return Bins(bins.astype(np.int64), dated)


def bin_labels(first: int, last: int, time: Time, *, dated: bool) -> list[Wave]:
    """For each bin from the first to the last: the period, or the date on which it starts, or else its number."""
    span = last - first + 1
    if span > MAX_WAVES:
        raise NetformError(_too_many(span))
    bins = np.arange(first, last + 1)
    if time.unit:
        periods = pd.PeriodIndex.from_ordinals(bins, freq=_PANDAS_UNITS[time.unit])
        return [str(period).split("/")[0] for period in periods]  # pandas writes a week as first day/last day
    if dated and time.width:
        starts = pd.to_datetime(bins * time.width + _origin(time, dated=dated), unit="s")
        return list(starts.astype(str))
    return list(range(first, last + 1))


def _origin(time: Time, *, dated: bool) -> float:
    """In the times' own units, which for dates are seconds since 1970."""
    if time.origin is None:
        return 0.0
    try:
        return pd.Timestamp(time.origin).timestamp() if dated else float(time.origin)
    except ValueError:
        kind = "a date such as 2020-01-31" if dated else "a number"
        raise NetformError(f"the time's `origin` is {time.origin!r}; like the times, it must be {kind}.") from None


def _too_many(span: float) -> str:
    return f"the times span {span:,.0f} waves, and the limit is {MAX_WAVES:,}. Widen the bins, or correct stray times."
